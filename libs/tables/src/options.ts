import { text } from '@doorstep/kernel';
import { z } from 'zod';
import { isEncoding } from './decode.js';

/** What settles a file that could be read in two ways. */
export const fileOptions = z.object({
  encoding: z
    .string()
    .refine(isEncoding, 'must name a text encoding, such as windows-1252, macintosh or shift_jis')
    .optional()
    .describe('The code page of a CSV file that is neither UTF-8 nor UTF-16'),
  decimal: z
    .enum(['point', 'comma'])
    .optional()
    .describe('The decimal mark, where a value such as 1,250 leaves it open'),
  sheet: text(100).optional().describe('The sheet to read, if several have the columns'),
});
export type FileOptions = z.output<typeof fileOptions>;

/** The query of an import route. It is strict, so that a misspelt `dry_run` imports nothing. */
export const importQuery = z.strictObject({
  ...fileOptions.shape,
  dry_run: z.stringbool().default(false).describe('Check and report, but change nothing'),
});
export type ImportQuery = z.output<typeof importQuery>;

/** For an import route's documentation. The reader itself goes by the bytes alone. */
export const TABLE_MEDIA_TYPES: readonly string[] = [
  'text/csv',
  'application/vnd.openxmlformats-officedocument.spreadsheetml.sheet',
];
