import { ApiError } from '@doorstep/sdk';
import { Button, Card, Progress, Stack, Switch, Text, Title } from '@mantine/core';
import { useLocalStorage } from '@mantine/hooks';
import { IconLinkOff, IconMap } from '@tabler/icons-react';
import { type ReactNode, useEffect, useState } from 'react';
import { Frame } from '../shared/frame.js';
import { useLoaded } from '../shared/hooks.js';
import type { Pin } from '../shared/leaflet-map.js';
import { MapView } from '../shared/map.js';
import { Empty, Loading, Problem } from '../shared/states.js';
import { DoorWindow } from './door-window.js';
import { client, type Tracking } from './link.js';
import { ReceiptCard } from './receipt-card.js';
import { statusTextOf, timingOf } from './status-text.js';

const POLL_MS = 3000;
const load = (): Promise<Tracking> => client.call('GET /tracking');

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
  const timing = order && isOpen && !order.arrived_at ? timingOf(order) : null;
  const spoken =
    (isOpen ? prompt : null) ??
    (statusText && `${statusText.title}. ${statusText.note} ${timing?.text ?? ''}`);

  useEffect(() => {
    if (!speaks || !spoken) return undefined;
    speechSynthesis.speak(new SpeechSynthesisUtterance(spoken));
    return () => speechSynthesis.cancel();
  }, [speaks, spoken]);

  if (error instanceof ApiError && error.status === 401) {
    return (
      <Frame>
        <Empty icon={<IconLinkOff />} title="This link does not work any more">
          A link ends some time after its delivery. If yours is still to come, look for a newer link
          from the restaurant, or check that the whole link was copied.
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
          {timing?.text && (
            <Text fw={600} c={timing.isBehind ? 'red' : undefined}>
              {timing.text}
            </Text>
          )}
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
