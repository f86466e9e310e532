import { waitForReceipt } from '@doorstep/sdk';
import { Button, Card, Group, Loader, Stack, Text, Title } from '@mantine/core';
import { IconDownload, IconShieldCheck } from '@tabler/icons-react';
import { type ReactNode, useCallback } from 'react';
import { saveFile } from '../shared/browser.js';
import { useLoaded } from '../shared/hooks.js';
import { Problem } from '../shared/states.js';
import { client } from './link.js';

export function ReceiptCard({ eventId }: { eventId: string }): ReactNode {
  const {
    value: receipt,
    error,
    reload,
  } = useLoaded(useCallback(() => waitForReceipt(client, eventId, Infinity), [eventId]));
  const save = (): void =>
    saveFile(
      `receipt-${eventId}.json`,
      new Blob([JSON.stringify(receipt, null, 2)], { type: 'application/json' }),
    );
  return (
    <Card>
      <Stack gap="sm">
        <Title order={2} size="h4">
          Your receipt
        </Title>
        {receipt ? (
          <>
            <Text>
              The driver's phone signed it, and nobody can change it now. Keep a copy: anyone can
              check it.
            </Text>
            <Button size="lg" leftSection={<IconDownload />} onClick={save}>
              Save the receipt
            </Button>
            <Button
              component="a"
              href="/verify"
              variant="default"
              size="md"
              leftSection={<IconShieldCheck />}
            >
              Check a receipt
            </Button>
          </>
        ) : error ? (
          <Problem error={error} onRetry={reload} />
        ) : (
          <Group role="status" wrap="nowrap">
            <Loader size="sm" />
            <Text>It is being sealed, which can take a few minutes.</Text>
          </Group>
        )}
      </Stack>
    </Card>
  );
}
