// What every import answers, whatever it imports.
import { z } from 'zod';
import type { Table } from './table.js';

const MAX_WARNINGS = 100;

const outcome = z.enum(['created', 'updated', 'unchanged']);

const fieldChange = z.object({
  field: z.string(),
  old: z.string().nullable(),
  new: z.string().nullable(),
});
export type FieldChange = z.output<typeof fieldChange>;

const reportedRow = z.object({
  row: z.int(),
  id: z.string().nullable().describe('Null for an item that a dry run would create'),
  name: z.string(),
  outcome,
  changes: z.array(fieldChange).optional().describe('In a dry run, the values that would change'),
});
export type ReportedRow = z.output<typeof reportedRow>;

export const importReport = z.object({
  dry_run: z.boolean(),
  created: z.int(),
  updated: z.int(),
  unchanged: z.int(),
  rows: z.array(reportedRow),
  ignored_columns: z.array(z.string()),
  warnings: z.array(z.string()),
});
export type ImportReport = z.output<typeof importReport>;

/** A record's values, by the names of the import's columns. */
export type Values = Readonly<
  Record<string, string | number | readonly string[] | null | undefined>
>;

function shown(value: Values[string]): string | null {
  return (typeof value === 'object' ? value?.join('; ') : value?.toString()) || null;
}

/** What a row does to its record. A record that is new has no `before`. */
export function effectOf(
  before: Values | undefined,
  after: Values,
): { outcome: ReportedRow['outcome']; changes: FieldChange[] } {
  const changes = Object.entries(after)
    .map(([field, value]) => ({ field, old: shown(before?.[field]), new: shown(value) }))
    .filter((change) => change.old !== change.new);
  return { outcome: !before ? 'created' : changes.length > 0 ? 'updated' : 'unchanged', changes };
}

export function reportOf(
  table: Pick<Table<unknown>, 'ignoredColumns' | 'warnings'>,
  dryRun: boolean,
  rows: readonly ReportedRow[],
  ownWarnings: readonly string[] = [],
): ImportReport {
  const count = (wanted: ReportedRow['outcome']): number =>
    rows.filter((row) => row.outcome === wanted).length;
  const warnings = [...table.warnings, ...ownWarnings];
  const untold = warnings.splice(MAX_WARNINGS).length;
  if (untold > 0) warnings.push(`${untold} more warnings are not listed.`);
  return {
    dry_run: dryRun,
    created: count('created'),
    updated: count('updated'),
    unchanged: count('unchanged'),
    rows: rows.map(({ changes, ...row }) => (dryRun ? { ...row, changes } : row)),
    ignored_columns: table.ignoredColumns,
    warnings,
  };
}
