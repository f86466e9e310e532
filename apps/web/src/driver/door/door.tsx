import { Button, Card, Stack, Text, TextInput, Title } from '@mantine/core';
import { IconArrowLeft } from '@tabler/icons-react';
import { type ReactNode, useState } from 'react';
import { callLink } from '../../shared/call-link.js';
import { useAction } from '../../shared/hooks.js';
import { IF_NO_ANSWER } from '../../shared/no-answer.js';
import { Problem } from '../../shared/states.js';
import { CodeEntry } from '../code-entry.js';
import { Contents } from '../contents.js';
import { WayAndCall } from '../places.js';
import { handOver } from '../shift/handover.js';
import { freshPosition } from '../shift/hooks.js';
import type { Order, Snapshot } from '../shift/store.js';
import { Address } from '../stops.js';
import { IssueForm } from './issue-form.js';
import { type Counts, countedLines, Lines } from './lines.js';
import { blankPayment, PaymentFields, readPayment } from './payment.js';
import { Photo } from './photo.js';
import { SignatureBox } from './signature-box.js';
import type { Strokes } from './strokes.js';

export function Door({
  order,
  shift,
  onClose,
  onHandedOver,
}: {
  order: Order;
  shift: Snapshot;
  onClose: () => void;
  onHandedOver: () => void;
}): ReactNode {
  const [counts, setCounts] = useState<Counts>({});
  const [name, setName] = useState('');
  const [strokes, setStrokes] = useState<Strokes>([]);
  const [photo, setPhoto] = useState<Blob | null>(null);
  const currency = shift.work?.currency;
  const [paid, setPaid] = useState(() => blankPayment(order, currency));
  const { run, isBusy, error } = useAction();

  const finish = (code: string | null): void =>
    run(async () => {
      const payment = readPayment(order, paid, currency);
      if (order.requires_signature && !(name.trim() && strokes.length > 0)) {
        throw new Error("This order needs the recipient's name and signature.");
      }
      const confirmation = {
        recipient_name: name.trim() || null,
        signature_strokes: strokes.length > 0 ? strokes : null,
        lines: countedLines(order, counts),
      };
      await handOver(order, { confirmation, payment, photo, code, position: freshPosition() });
      onHandedOver();
    });

  return (
    <>
      <Button
        variant="subtle"
        px="xs"
        mr="auto"
        leftSection={<IconArrowLeft size={18} />}
        onClick={onClose}
      >
        All stops
      </Button>
      <Card>
        <Title order={1} size="h4" mb="xs">
          {order.kind === 'pickup' ? 'Pickup' : 'Order'} {order.order_id}
        </Title>
        <Stack gap="xs">
          <Address order={order} />
          <Contents order={order} currency={currency} />
          {order.if_no_answer && (
            <Text>
              <b>If nobody answers:</b> {IF_NO_ANSWER[order.if_no_answer]}
            </Text>
          )}
          <WayAndCall way={null} call={callLink(order.customer)} />
        </Stack>
      </Card>
      <Lines order={order} counts={counts} onChange={setCounts} />
      <Card>
        <Stack>
          <TextInput
            label="Who takes it"
            size="md"
            maxLength={100}
            required={order.requires_signature}
            value={name}
            onChange={(event) => setName(event.currentTarget.value)}
          />
          <SignatureBox isRequired={order.requires_signature} onChange={setStrokes} />
          <Photo order={order} shift={shift} photo={photo} onChange={setPhoto} />
          <PaymentFields order={order} typed={paid} onChange={setPaid} />
        </Stack>
      </Card>
      <Card>
        <Stack gap="sm">
          <Text fw={600}>Last, the customer's code</Text>
          <CodeEntry
            hint="Scanning it signs for the delivery, with or without signal."
            isBusy={isBusy}
            onCode={finish}
          />
          <Problem error={error} />
          {!order.requires_proof && (
            <Button variant="light" size="md" disabled={isBusy} onClick={() => finish(null)}>
              Finish without a code
            </Button>
          )}
        </Stack>
      </Card>
      <IssueForm order={order} onGivenUp={onClose} />
    </>
  );
}
