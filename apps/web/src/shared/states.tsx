// What a page shows while there is nothing else to show.
import { messageOf } from '@doorstep/kernel';
import { Alert, Button, Skeleton, Stack, Text, ThemeIcon } from '@mantine/core';
import { IconAlertTriangle } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { soon } from './browser.js';

export function Loading({ rows = 3, height = 56 }: { rows?: number; height?: number }): ReactNode {
  return (
    <Stack role="status" aria-label="Loading" gap="sm">
      {Array.from({ length: rows }, (_, row) => (
        <Skeleton key={row} height={height} />
      ))}
    </Stack>
  );
}

export function Empty(props: { icon: ReactNode; title: string; children?: ReactNode }): ReactNode {
  return (
    <Stack align="center" ta="center" gap="xs" py="xl">
      <ThemeIcon variant="light" size={56} radius="xl">
        {props.icon}
      </ThemeIcon>
      <Text fw={600} size="lg">
        {props.title}
      </Text>
      <Text c="dimmed" maw={380} component="div">
        {props.children}
      </Text>
    </Stack>
  );
}

const UTC_TIME = /\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{3}Z/g;

/** Shows nothing without an error. The server's times are put on the reader's clock. */
export function Problem({ error, onRetry }: { error: unknown; onRetry?: () => void }): ReactNode {
  if (!error) return null;
  return (
    <Alert color="red" icon={<IconAlertTriangle />}>
      <Stack gap="xs" align="flex-start">
        {messageOf(error).replace(UTC_TIME, (time) => soon(time))}
        {onRetry && (
          <Button variant="default" size="xs" onClick={onRetry}>
            Try again
          </Button>
        )}
      </Stack>
    </Alert>
  );
}
