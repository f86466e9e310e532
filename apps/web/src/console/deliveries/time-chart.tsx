import { ColorSwatch, Group, Text } from '@mantine/core';
import type { ReactNode } from 'react';
import { duration } from '../parts/formatting.js';
import { Panel } from '../parts/layout.js';

export interface Column {
  readonly name: string;
  readonly toLeaveSeconds: number | null;
  readonly toDoorSeconds: number | null;
}

const SERIES = [
  { of: 'toLeaveSeconds', label: 'to leave', colour: 'var(--mantine-color-door-2)' },
  { of: 'toDoorSeconds', label: 'to the door', colour: 'var(--mantine-color-door-7)' },
] as const;
const MAX_COLUMNS = 92;

export function TimeChart({ columns: all }: { columns: readonly Column[] }): ReactNode {
  const columns = all.slice(-MAX_COLUMNS);
  const longest = Math.max(1, ...columns.flatMap((each) => SERIES.map(({ of }) => each[of] ?? 0)));
  const legend = SERIES.map(({ label, colour }) => (
    <Group key={label} gap={6}>
      <ColorSwatch color={colour} size={12} radius="xs" withShadow={false} />
      <Text size="sm">Median time {label}</Text>
    </Group>
  ));
  return (
    <Panel title="Minutes a delivery takes" actions={legend}>
      <div className="rows chart" role="group" aria-label="Chart" tabIndex={0}>
        {columns.map((column, index) => {
          const times = SERIES.map(({ of, label }) => `${duration(column[of])} ${label}`);
          const reading = `${column.name}: ${times.join(', ')}`;
          return (
            <div key={index} role="img" aria-label={reading} title={reading}>
              <div className="spans">
                {SERIES.map(({ of, colour }) => {
                  const seconds = column[of];
                  const height = `${(100 * (seconds ?? 0)) / longest}%`;
                  return (
                    <div key={of} className="span" style={{ height, background: colour }}>
                      <span>{seconds === null ? '–' : Math.round(seconds / 60)}</span>
                    </div>
                  );
                })}
              </div>
              <Text size="xs" c="dimmed" ta="center" mt={6} lineClamp={2}>
                {column.name}
              </Text>
            </div>
          );
        })}
      </div>
      {columns.length < all.length && (
        <Text size="sm" c="dimmed">
          The chart has the last {MAX_COLUMNS} rows of the table.
        </Text>
      )}
    </Panel>
  );
}
