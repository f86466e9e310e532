import type { Table } from '@doorstep/tables';
import { z } from 'zod';

const outcome = z.enum(['created', 'updated', 'unchanged']);

export const importReport = z.object({
  dry_run: z.boolean(),
  created: z.int(),
  updated: z.int(),
  unchanged: z.int(),
  rows: z.array(
    z.object({
      row: z.int(),
      id: z.string().nullable().describe('Null for an item that a dry run would create'),
      name: z.string(),
      outcome,
    }),
  ),
  ignored_columns: z.array(z.string()),
  warnings: z.array(z.string()),
});
export type ImportReport = z.output<typeof importReport>;

export function reportOf(
  table: Pick<Table<unknown>, 'ignoredColumns'>,
  dryRun: boolean,
  rows: ImportReport['rows'],
  warnings: string[] = [],
): ImportReport {
  const count = (wanted: z.output<typeof outcome>): number =>
    rows.filter((row) => row.outcome === wanted).length;
  return {
    dry_run: dryRun,
    created: count('created'),
    updated: count('updated'),
    unchanged: count('unchanged'),
    rows,
    ignored_columns: table.ignoredColumns,
    warnings,
  };
}
