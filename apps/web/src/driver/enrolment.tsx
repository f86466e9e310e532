import { Alert, Button, Card, Stack, Text, Title } from '@mantine/core';
import type { ReactNode } from 'react';
import { Frame } from '../shared/frame.js';
import { useAction } from '../shared/hooks.js';
import { Problem } from '../shared/states.js';
import { CodeEntry } from './code-entry.js';
import { enrol } from './shift/device.js';

interface Props {
  /** From the link that opened the page. */
  readonly code: string | null;
  readonly driverId: string | undefined;
  readonly isSignedOut: boolean;
  readonly onDone: () => void;
}

export function Enrolment({ code, driverId, isSignedOut, onDone }: Props): ReactNode {
  const { run, isBusy, error } = useAction();
  const take = (scanned: string): void => run(() => enrol(scanned).then(onDone));
  return (
    <Frame part="Driver">
      <Title order={1} size="h2">
        Set up this phone
      </Title>
      {isSignedOut && (
        <Alert color="yellow">
          This phone was signed out. Its unsent work is kept, and goes once it is set up again.
        </Alert>
      )}
      <Card>
        <Stack>
          <Text>
            The phone makes a key that never leaves it, and signs each delivery with that.
          </Text>
          {code !== null && !error ? (
            <Button size="lg" loading={isBusy} onClick={() => take(code)}>
              Use this phone
            </Button>
          ) : (
            <CodeEntry
              hint="Scan the code that the dispatcher shows you."
              isBusy={isBusy}
              onCode={take}
            />
          )}
          <Problem error={error} />
          {driverId !== undefined && !isSignedOut && (
            <Button variant="default" onClick={onDone}>
              Go on as {driverId}
            </Button>
          )}
        </Stack>
      </Card>
    </Frame>
  );
}
