import { Button, Card, Group, Stack, Text } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { soon } from '../shared/browser.js';
import { useAction } from '../shared/hooks.js';
import { price } from '../shared/price.js';
import { Problem } from '../shared/states.js';
import { cashHeld, endShift, shiftOf } from './shift/duty.js';
import type { Snapshot } from './shift/store.js';

export function ShiftCard({ facts }: { facts: Snapshot }): ReactNode {
  const shift = shiftOf(facts);
  const isOn = shift?.status === 'on';
  const [cash, currency] = [cashHeld(facts), facts.work?.currency];
  const until = shift?.ends_at ? ` until ${soon(shift.ends_at)}` : '';
  const next = shift ? `Next shift: ${soon(shift.starts_at)}${until}` : 'No shift';
  return (
    <Card component="section" aria-label="Your shift" padding="md">
      <Stack gap={6}>
        <Text fw={600}>{isOn ? `On shift${until}` : next}</Text>
        <Text size="sm" c="dimmed">
          {isOn
            ? 'While this page is open, it tells the dispatcher where you are, also between orders.'
            : 'Your location is shared only while an order is on its way.'}
        </Text>
        {facts.cash && cash > 0 && currency && (
          <Text>
            You hold <b>{price(String(cash), currency)}</b> in cash to hand in.
          </Text>
        )}
        {isOn && <EndShift id={shift.id} />}
      </Stack>
    </Card>
  );
}

/** Only a dispatcher can give the shift back, so a stray tap must not end it. */
function EndShift({ id }: { id: string }): ReactNode {
  const [isAsked, setAsked] = useState(false);
  const { run, error } = useAction();
  return (
    <>
      <Group grow gap="xs">
        <Button variant="default" onClick={() => setAsked(!isAsked)}>
          {isAsked ? 'Keep working' : 'End my shift'}
        </Button>
        {isAsked && (
          <Button color="red" onClick={() => run(() => endShift(id))}>
            Yes, end it
          </Button>
        )}
      </Group>
      <Problem error={error} />
    </>
  );
}
