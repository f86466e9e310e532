import { z } from 'zod';

export const importReport = z.object({
  dry_run: z.boolean(),
  created: z.int(),
  updated: z.int(),
  unchanged: z.int(),
  points: z.int().describe("The sum of the new accounts' opening balances"),
  ignored_columns: z.array(z.string()),
  warnings: z.array(z.string()),
});
export type ImportReport = z.output<typeof importReport>;
