import { Button, Stack } from '@mantine/core';
import { type ReactNode, useState } from 'react';
import { words } from '../parts/formatting.js';
import { Rows } from '../parts/table.js';

const ROWS_AT_ONCE = 50;

export interface ImportedRow {
  readonly row: number;
  readonly name: string;
  readonly outcome: 'created' | 'updated' | 'unchanged';
  readonly changes?: { field: string; old: string | null; new: string | null }[];
}

/** Each row's old and new values. Changes come first, since they overwrite something. */
export function ImportChanges({ rows }: { rows: readonly ImportedRow[] }): ReactNode {
  const [count, setCount] = useState(ROWS_AT_ONCE);
  const listed = ['updated', 'created'].flatMap((kind) => rows.filter((it) => it.outcome === kind));
  if (listed.length === 0) return null;
  return (
    <Stack gap="xs">
      <Rows
        title="What would change"
        empty="Nothing would change"
        rows={listed.slice(0, count).map((row) => ({ ...row, id: row.row }))}
        columns={{
          Row: ({ row, name, outcome }) =>
            `${row}: ${name}${outcome === 'created' ? ' (new)' : ''}`,
          Values: ({ outcome, changes = [] }) =>
            changes.map((change) => (
              <div key={change.field}>
                {words(change.field)}: {outcome === 'updated' && `${change.old ?? 'none'} → `}
                {change.new ?? 'none'}
              </div>
            )),
        }}
      />
      {listed.length > count && (
        <Button variant="default" size="xs" onClick={() => setCount(count + 4 * ROWS_AT_ONCE)}>
          Show more ({listed.length - count} left)
        </Button>
      )}
    </Stack>
  );
}
