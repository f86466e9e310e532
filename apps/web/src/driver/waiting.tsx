import { Alert, Button, Card, Stack, Text } from '@mantine/core';
import { IconCloudCheck } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { Empty } from '../shared/states.js';
import { type QueueItem, type Snapshot, write } from './shift/store.js';

const isPoint = (item: QueueItem): boolean =>
  item.kind === 'operation' && item.operation.type === 'locations';

/** The trail counts as one thing, however many points it has. */
export function waitingCount({ queue }: Snapshot): number {
  return (
    queue.filter((item) => !item.problem && !isPoint(item)).length + Number(queue.some(isPoint))
  );
}

export function Waiting({ shift }: { shift: Snapshot }): ReactNode {
  const { queue } = shift;
  if (queue.length === 0)
    return (
      <Empty icon={<IconCloudCheck />} title="Everything is sent">
        Work that you do with no signal waits here, and goes by itself.
      </Empty>
    );
  const points = queue.filter(isPoint).length;
  return (
    <Stack>
      {queue
        .filter((item) => item.problem)
        .map((item) => (
          <Alert key={item.id} color="red" title={item.label}>
            <Stack gap="xs" align="flex-start">
              {item.problem}
              <Button variant="default" size="xs" onClick={() => void write({ drop: [item] })}>
                Dismiss
              </Button>
            </Stack>
          </Alert>
        ))}
      {waitingCount(shift) > 0 && (
        <Card>
          <Text fw={600} mb="xs">
            Safe on this phone, until there is signal
          </Text>
          <Stack component="ul" aria-label="Waiting to be sent" gap={4} m={0} pl="md">
            {queue
              .filter((item) => !item.problem && !isPoint(item))
              .map((item) => (
                <li key={item.id}>{item.label}</li>
              ))}
            {points > 0 && <li>The trail, {points === 1 ? 'one point' : `${points} points`}</li>}
          </Stack>
        </Card>
      )}
    </Stack>
  );
}
