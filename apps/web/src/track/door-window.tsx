import { formatDoorCode, rotatingToken, typedCode } from '@doorstep/sdk';
import { Alert, Button, Card, Progress, Stack, Switch, Text, Title } from '@mantine/core';
import { useSessionStorage } from '@mantine/hooks';
import { IconFingerprint, IconQrcode } from '@tabler/icons-react';
import { type ReactNode, useCallback, useEffect, useState } from 'react';
import { useAction, useLoaded } from '../shared/hooks.js';
import { QrCode } from '../shared/qr-code.js';
import { Problem } from '../shared/states.js';
import { client, type Tracking } from './link.js';
import { canUsePasskeys, coSignWithPasskey } from './passkey.js';

/** Long enough to open it upstairs, and take it down to a door with no signal. */
const WINDOW_SECONDS = 900;

interface Opened {
  readonly sessionId: string;
  readonly secret: string;
  readonly stepSeconds: number;
  readonly expiresAt: number;
  /** What to add to this device's clock to get the server's. */
  readonly offsetMs: number;
}

async function open({ order_id, customer_id }: Tracking): Promise<Opened> {
  const body = {
    order_id,
    customer_id,
    token_type: 'QR',
    rotating: true,
    ttl_seconds: WINDOW_SECONDS,
  } as const;
  const {
    session_id,
    secret = '',
    step_seconds = 10,
    server_time = '',
    expires_at,
  } = await client.call('POST /sessions', { body });
  const offsetMs = Date.parse(server_time) - Date.now();
  return {
    sessionId: session_id,
    secret,
    stepSeconds: step_seconds,
    expiresAt: Date.parse(expires_at),
    offsetMs,
  };
}

export function DoorWindow({
  order,
  onPrompt,
}: {
  order: Tracking;
  onPrompt: (prompt: string | null) => void;
}): ReactNode {
  const { order_id } = order;
  const [opened, setOpened] = useSessionStorage<Opened | null>({
    key: `door ${order_id}`,
    defaultValue: null,
  });
  const consent = useLoaded(
    useCallback(() => client.call('GET /evidence/consent', { query: { order_id } }), [order_id]),
  );
  const [opening, consenting] = [useAction(), useAction()];
  const allowsPhoto = consent.value?.granted ?? false;
  const close = useCallback(() => setOpened(null), [setOpened]);

  useEffect(
    () => onPrompt(opened && 'Your code is on the screen. Hold it up for the driver to scan.'),
    [opened, onPrompt],
  );

  return (
    <Card>
      <Stack>
        {opened ? (
          <Code order={order} opened={opened} allowsPhoto={allowsPhoto} onOver={close} />
        ) : (
          <>
            <Button
              size="xl"
              h={88}
              px="sm"
              leftSection={<IconQrcode size={32} />}
              loading={opening.isBusy}
              onClick={() => opening.run(async () => setOpened(await open(order)))}
            >
              Show my code
            </Button>
            <Text c="dimmed" ta="center">
              Press this when the driver is at your door.
            </Text>
          </>
        )}
        <Switch
          size="md"
          label="The driver may take a photo of the delivery"
          checked={allowsPhoto}
          disabled={!consent.value}
          onChange={({ currentTarget: { checked: granted } }) =>
            consenting.run(() =>
              client
                .call('PUT /evidence/consent', { body: { order_id, granted } })
                .then(consent.reload),
            )
          }
        />
        <Problem error={opening.error ?? consenting.error} />
      </Stack>
    </Card>
  );
}

function Code(props: {
  order: Tracking;
  opened: Opened;
  allowsPhoto: boolean;
  onOver: () => void;
}): ReactNode {
  const { order, opened, allowsPhoto, onOver } = props;
  const { sessionId, stepSeconds, offsetMs } = opened;
  const [now, setNow] = useState(() => Date.now() + offsetMs);
  const session = useLoaded(
    useCallback(() => client.call('GET /sessions/{id}', { path: { id: sessionId } }), [sessionId]),
    3000,
  );
  const signing = useAction();
  const { status, dp_id, co_signed } = session.value ?? {};
  const isOver = now >= opened.expiresAt || status === 'locked';

  useEffect(() => {
    const timer = setInterval(() => setNow(Date.now() + offsetMs), 250);
    return () => clearInterval(timer);
  }, [offsetMs]);
  useEffect(() => (isOver ? onOver() : undefined), [isOver, onOver]);

  if (status === 'completed')
    return <Alert title="The driver has scanned your code">Your receipt is on its way.</Alert>;
  const token = rotatingToken(opened, new Date(now));
  const typed = typedCode(opened, new Date(now));
  return (
    <Stack align="center" gap="xs">
      <Title order={2} size="h4">
        Show this to the driver
      </Title>
      <QrCode
        label="Your doorstep code"
        text={formatDoorCode({ sessionId, token, evidenceConsent: allowsPhoto })}
      />
      <Progress
        w="60%"
        size="xs"
        value={100 - (((now / 1000) % stepSeconds) / stepSeconds) * 100}
        aria-label="Time until the code changes"
      />
      <Text c="dimmed" size="sm" ta="center">
        It changes every few seconds. Never send it to anyone. If it will not scan, the driver can
        type:
      </Text>
      <Text ff="monospace" fz="h2" fw={700} lts={2} data-testid="typed-code">
        {typed.slice(0, 4)} {typed.slice(4)}
      </Text>
      {co_signed ? (
        <Alert w="100%">Confirmed with your passkey.</Alert>
      ) : (
        dp_id &&
        canUsePasskeys() && (
          <Button
            fullWidth
            variant="light"
            size="md"
            leftSection={<IconFingerprint />}
            loading={signing.isBusy}
            onClick={() =>
              signing.run(() =>
                coSignWithPasskey(order, { session_id: sessionId, dp_id }).then(session.reload),
              )
            }
          >
            Confirm with a passkey
          </Button>
        )
      )}
      <Problem error={signing.error} />
    </Stack>
  );
}
