import { styleText } from 'node:util';
import { Option } from 'commander';

// A closed terminal or pipe must not keep the stack from shutting down in order.
for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);

export function printLine(line = ''): void {
  process.stdout.write(`${line}\n`);
}

export function printError(line: string): void {
  process.stderr.write(`${line}\n`);
}

export const MARKS = {
  passed: styleText('green', '✓'),
  failed: styleText('red', '✗'),
  skipped: styleText('yellow', '–'),
  warning: styleText('yellow', '!'),
};

export function printSuccess(line: string): void {
  printLine(`  ${MARKS.passed} ${line}`);
}

export function heading(line: string): void {
  printLine(`\n${styleText('bold', line)}`);
}

export function table(rows: readonly (readonly [label: string, value: string])[]): void {
  const width = Math.max(...rows.map(([label]) => label.length));
  for (const [label, value] of rows) printLine(`  ${label.padEnd(width)}  ${value}`);
}

/** Someone else's text, with nothing in it that a terminal would act on or that would reorder it. */
export function escapeControls(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Bidi_Control}\u2028\u2029]/gu,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

export function displayValue(value: unknown): string {
  return escapeControls(JSON.stringify(value));
}

export function forShell(word: string): string {
  return /^[\w@%+=:,./-]+$/.test(word) ? word : `'${word.replaceAll("'", String.raw`'\''`)}'`;
}

export function dataOption(): Option {
  return new Option('--data <dir>', "the local stack's data").default('.doorstep');
}
