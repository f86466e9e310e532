import { existsSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { decodeText, describeFields, messageOf, parseFields, parseJson } from '@doorstep/kernel';
import type { z } from 'zod';

/** Only the owner can read it, and a reader never sees half of it. */
export function writePrivateJson(path: string, value: unknown): void {
  const draft = `${path}.draft`;
  writeFileSync(draft, `${JSON.stringify(value, null, 2)}\n`, { mode: 0o600, flush: true });
  renameSync(draft, path);
}

/** Null if there is no such file. */
export function readJsonFile<T>(path: string, schema: z.ZodType<T>): T | null {
  if (!existsSync(path)) return null;
  const bytes = readFileSync(path);
  let parsed;
  try {
    parsed = parseFields(schema, parseJson(decodeText(bytes)));
  } catch (cause) {
    throw new Error(`${path} ${messageOf(cause)}.`, { cause });
  }
  if (parsed.errors) throw new Error(`${path} is damaged: ${describeFields(parsed.errors)}.`);
  return parsed.value;
}

const FILE_PROBLEMS: Readonly<Record<string, string>> = {
  ENOENT: 'does not exist',
  EISDIR: 'is a folder',
  ENOTDIR: 'is not in a folder',
  EEXIST: 'is a file',
  EACCES: 'is closed to this user',
};

/** Continues a sentence that starts with the path. */
export function describeFileProblem(error: unknown): string {
  const code = error instanceof Error && 'code' in error ? String(error.code) : '';
  return FILE_PROBLEMS[code] ?? `cannot be used: ${messageOf(error)}`;
}
