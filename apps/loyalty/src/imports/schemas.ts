import { importReport as anyReport } from '@doorstep/tables';
import { z } from 'zod';

export const importReport = anyReport.extend({
  rows: anyReport.shape.rows
    .optional()
    .describe('In a dry run. A row has its `customer_id` as `id`.'),
  points: z.int().describe("The sum of the new accounts' opening balances"),
});
export type ImportReport = z.output<typeof importReport>;
