import { ApiError } from '@doorstep/sdk';
import { Button, Card, Progress, Stack, Switch, Text, Title } from '@mantine/core';
import { useLocalStorage } from '@mantine/hooks';
import { IconLinkOff, IconMap } from '@tabler/icons-react';
import { type ReactNode, useEffect, useState } from 'react';
import { clockTime } from '../shared/browser.js';
import { Frame } from '../shared/frame.js';
import { useLoaded } from '../shared/hooks.js';
import type { Pin } from '../shared/leaflet-map.js';
import { MapView } from '../shared/map.js';
import { Empty, Loading, Problem } from '../shared/states.js';
import { DoorWindow } from './door-window.js';
import { client, type Tracking } from './link.js';
import { ReceiptCard } from './receipt-card.js';

const POLL_MS = 3000;
const load = (): Promise<Tracking> => client.call('GET /tracking');

function statusTextOf({ status, arrived_at, eta, delivered_at }: Tracking): {
  title: string;
  note: string;
  step: number;
} {
  switch (status) {
    case 'pending':
      return { title: 'We have your order', note: 'A driver will take it soon.', step: 1 };
    case 'assigned':
      return { title: 'A driver has your order', note: 'It will be on its way soon.', step: 2 };
    case 'in_transit':
      if (arrived_at)
        return { title: 'Your driver is here', note: 'Show them your code.', step: 3 };
      return {
        title: 'On its way',
        note: eta ? `Expected at about ${clockTime(eta)}.` : 'Keep this page open.',
        step: 3,
      };
    case 'delivered':
      return {
        title: 'Delivered',
        note: delivered_at ? `Handed over at ${clockTime(delivered_at)}.` : '',
        step: 4,
      };
    case 'failed':
      return { title: 'We could not deliver it', note: 'Please contact the restaurant.', step: 0 };
    case 'cancelled':
      return {
        title: 'This delivery was cancelled',
        note: 'Please contact the restaurant if that is a surprise.',
        step: 0,
      };
  }
}

function pinsOf({ destination: { latitude, longitude }, last_position }: Tracking): Pin[] {
  const door: Pin[] =
    latitude === null || longitude === null
      ? []
      : [{ latitude, longitude, kind: 'door', label: 'You' }];
  return last_position
    ? [...door, { ...last_position, kind: 'driver', label: 'Your driver' }]
    : door;
}

export function Tracker(): ReactNode {
  const { value: order, error, reload } = useLoaded(load, POLL_MS);
  const [speaks, setSpeaks] = useLocalStorage({ key: 'speaks', defaultValue: false });
  const [prompt, setPrompt] = useState<string | null>(null);
  const [showsMap, setShowsMap] = useState(false);
  const statusText = order && statusTextOf(order);
  const isOpen = statusText !== undefined && statusText.step > 0 && statusText.step < 4;
  const spoken =
    (isOpen ? prompt : null) ?? (statusText && `${statusText.title}. ${statusText.note}`);

  useEffect(() => {
    if (!speaks || !spoken) return undefined;
    speechSynthesis.speak(new SpeechSynthesisUtterance(spoken));
    return () => speechSynthesis.cancel();
  }, [speaks, spoken]);

  if (error instanceof ApiError && error.status === 401) {
    return (
      <Frame>
        <Empty icon={<IconLinkOff />} title="This link does not work any more">
          A link ends some time after its delivery. If yours is still to come, check that the whole
          link was copied.
        </Empty>
      </Frame>
    );
  }
  const aside = 'speechSynthesis' in window && (
    <Switch
      label="Read aloud"
      checked={speaks}
      onChange={(event) => setSpeaks(event.currentTarget.checked)}
    />
  );
  if (!order || !statusText)
    return (
      <Frame aside={aside}>
        {error ? <Problem error={error} onRetry={reload} /> : <Loading />}
      </Frame>
    );

  const pins = pinsOf(order);
  return (
    <Frame aside={aside}>
      <Card>
        <Stack gap="xs" aria-live="polite">
          <Text c="dimmed" size="sm">
            Order {order.order_id}
          </Text>
          <Title order={1} size="h2">
            {statusText.title}
          </Title>
          <Text>{statusText.note}</Text>
          {statusText.step > 0 && (
            <Progress
              value={statusText.step * 25}
              size="md"
              mt="xs"
              aria-label="How far the delivery has come"
            />
          )}
        </Stack>
      </Card>
      {Boolean(error) && (
        <Problem error="We cannot reach the restaurant just now. A code that is showing still works." />
      )}
      {isOpen && <DoorWindow order={order} onPrompt={setPrompt} />}
      {order.proof_event_id && <ReceiptCard eventId={order.proof_event_id} />}
      {isOpen &&
        pins.length > 0 &&
        (showsMap ? (
          <MapView label="Where your order is" height={300} pins={pins} />
        ) : (
          <Button
            variant="default"
            size="md"
            leftSection={<IconMap />}
            onClick={() => setShowsMap(true)}
          >
            Show the map
          </Button>
        ))}
    </Frame>
  );
}
