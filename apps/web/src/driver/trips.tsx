import { Button, Card, Group, List, Stack, Text, Title } from '@mantine/core';
import type { ReactNode } from 'react';
import { streetLine } from '../shared/browser.js';
import { Countdown } from '../shared/countdown.js';
import { useAction } from '../shared/hooks.js';
import { Problem } from '../shared/states.js';
import { Times } from './places.js';
import { hasLeft, leave, stopsOf } from './shift/actions.js';
import { answerTrip } from './shift/duty.js';
import type { Snapshot } from './shift/store.js';

/** The trips that still have an order to collect. Leaving with one of its orders accepts a trip. */
export function Trips({ facts, isOffline }: { facts: Snapshot; isOffline: boolean }): ReactNode {
  const { run, isBusy, error } = useAction();
  const stops = stopsOf(facts);
  const cards = (facts.work?.trips ?? []).map((trip) => {
    const own = stops.filter((order) => order.trip_id === trip.id);
    const waiting = own.filter((order) => !hasLeft(facts, order));
    const [first] = waiting;
    if (!first) return null;
    const isOffer = trip.status === 'offered' && waiting.length === own.length;
    const title = `${isOffer ? 'New trip' : 'Your trip'} from ${first.restaurant?.name ?? trip.location_id}`;
    const answer = { size: 'lg', disabled: isBusy || isOffline };
    return (
      <Card
        key={trip.id}
        component="section"
        aria-label={title}
        bd={isOffer ? '2px solid door.8' : undefined}
      >
        <Stack gap="sm">
          <div>
            <Title order={2} size="h4">
              {title}
            </Title>
            {isOffer && trip.answer_by && (
              <Text fw={600}>
                <Countdown until={Date.parse(trip.answer_by) - facts.offsetMs} />
              </Text>
            )}
          </div>
          <List type="ordered" spacing={4}>
            {waiting.map((order) => (
              <List.Item key={order.id}>
                {order.order_id}: {streetLine(order.destination)}
                <Times order={order} hasLeft={false} />
              </List.Item>
            ))}
          </List>
          {isOffer ? (
            <>
              <Group grow gap="xs">
                <Button
                  {...answer}
                  variant="default"
                  onClick={() => run(() => answerTrip(trip, 'decline'))}
                >
                  Decline
                </Button>
                <Button {...answer} onClick={() => run(() => answerTrip(trip, 'accept'))}>
                  Accept
                </Button>
              </Group>
              <Text size="sm" c={isOffline ? 'red' : 'dimmed'}>
                {isOffline && 'You are offline. '}Answering needs a connection.
              </Text>
            </>
          ) : (
            <Button size="lg" disabled={isBusy} onClick={() => run(() => leave(...waiting))}>
              Picked up
            </Button>
          )}
        </Stack>
      </Card>
    );
  });
  return (
    <>
      <Problem error={error} />
      {cards}
    </>
  );
}
