import { Alert, Button, Card, Checkbox, NativeSelect, Stack, TextInput } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { useAction } from '../../shared/hooks.js';
import { Problem } from '../../shared/states.js';
import { reportIssue } from '../shift/actions.js';
import type { Order } from '../shift/store.js';

const ISSUES: Readonly<Record<Order['issues'][number]['type'], string>> = {
  customer_unavailable: 'Nobody is there',
  address_not_found: 'I cannot find the address',
  food_damaged: 'The order is damaged',
  traffic_delay: 'Traffic',
  vehicle_breakdown: 'My vehicle broke down',
  other: 'Something else',
};
const CHOICES = Object.entries(ISSUES).map(([value, label]) => ({ value, label }));

export function IssueForm({
  order,
  onGivenUp,
}: {
  order: Order;
  onGivenUp: () => void;
}): ReactNode {
  const [stage, setStage] = useState<'closed' | 'open' | 'sent'>('closed');
  const [type, setType] = useState('customer_unavailable');
  const [details, setDetails] = useState('');
  const [givesUp, setGivesUp] = useState(false);
  const { run, isBusy, error } = useAction();

  if (stage !== 'open') {
    return (
      <>
        {stage === 'sent' && <Alert>The dispatcher will be told.</Alert>}
        <Button variant="default" size="md" onClick={() => setStage('open')}>
          Report an issue
        </Button>
      </>
    );
  }
  const send = async (): Promise<void> => {
    const description =
      details.trim() || (CHOICES.find(({ value }) => value === type)?.label ?? type);
    await reportIssue(order, { type, description }, givesUp);
    setDetails('');
    if (givesUp) onGivenUp();
    else setStage('sent');
  };
  return (
    <Card>
      <Stack>
        <NativeSelect
          label="What is wrong"
          size="md"
          data={CHOICES}
          value={type}
          onChange={(event) => setType(event.currentTarget.value)}
        />
        <TextInput
          label="Details"
          size="md"
          maxLength={1000}
          value={details}
          onChange={(event) => setDetails(event.currentTarget.value)}
        />
        <Checkbox
          size="md"
          label="I cannot deliver this order"
          checked={givesUp}
          onChange={(event) => setGivesUp(event.currentTarget.checked)}
        />
        <Button
          size="md"
          color={givesUp ? 'red' : undefined}
          loading={isBusy}
          onClick={() => run(send)}
        >
          Send the report
        </Button>
        <Problem error={error} />
      </Stack>
    </Card>
  );
}
