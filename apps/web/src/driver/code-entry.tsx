import { Button, Group, Stack, Text, TextInput } from '@mantine/core';
import { IconScan } from '@tabler/icons-react';
import { lazy, type ReactNode, Suspense, useState } from 'react';
import { Loading } from '../shared/states.js';

const Scanner = lazy(() => import('./scanner.js'));

/** A QR code by camera, or its short form by hand. */
export function CodeEntry({
  hint,
  isBusy,
  onCode,
}: {
  hint: string;
  isBusy: boolean;
  onCode: (code: string) => void;
}): ReactNode {
  const [isScanning, setScanning] = useState(false);
  const [typed, setTyped] = useState('');
  const scanned = (code: string): void => {
    setScanning(false);
    onCode(code);
  };
  return (
    <Stack gap="sm">
      <Text size="sm" c="dimmed">
        {hint}
      </Text>
      {isScanning ? (
        <Suspense fallback={<Loading rows={1} height={240} />}>
          <Scanner onCode={scanned} />
        </Suspense>
      ) : (
        <Button
          size="lg"
          leftSection={<IconScan />}
          loading={isBusy}
          onClick={() => setScanning(true)}
        >
          Scan the code
        </Button>
      )}
      <Group
        component="form"
        align="flex-end"
        wrap="nowrap"
        onSubmit={(event) => {
          event.preventDefault();
          scanned(typed);
        }}
      >
        <TextInput
          label="Or type it"
          size="md"
          flex={1}
          autoCapitalize="characters"
          autoComplete="off"
          spellCheck={false}
          value={typed}
          onChange={(event) => setTyped(event.currentTarget.value)}
        />
        <Button type="submit" size="md" variant="default" disabled={isBusy || typed.trim() === ''}>
          Use code
        </Button>
      </Group>
    </Stack>
  );
}
