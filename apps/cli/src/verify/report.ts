import type { KeyAge, Verdict } from '@doorstep/receipt';
import { displayValue, escapeControls, heading, MARKS, printLine, table } from '../terminal.js';

export function printChecks(verdict: Verdict): void {
  const { checks, warnings } = verdict;
  table(
    checks.map(({ name, status, detail }) => [`${MARKS[status]} ${name}`, escapeControls(detail)]),
  );
  printTimes(verdict);
  if (warnings.length > 0) {
    heading('Warnings');
    table(warnings.map(({ code, detail }) => [`${MARKS.warning} ${code}`, escapeControls(detail)]));
  }
  printLine(`\n  ${conclusionOf(verdict)}`);
}

function conclusionOf({ valid, chain_checked: chainChecked, checks, warnings }: Verdict): string {
  const failed = checks.filter((check) => check.status === 'failed').map((check) => check.name);
  if (!valid) return `The receipt is INVALID. Failed: ${failed.join(', ')}.`;
  return [
    'The receipt is valid.',
    ...(chainChecked ? [] : ['The chain was not checked: add --rpc and --contract for that.']),
    ...(warnings.length > 0 ? [`Read the warning${warnings.length > 1 ? 's' : ''} above.`] : []),
  ].join(' ');
}

function printTimes({ existed_by: existedBy, keys }: Verdict): void {
  if (existedBy === null) return;
  heading("By the chain's clock");
  table([
    ['The record', `existed by ${existedBy}`],
    ...Object.entries(keys).map(([holder, key]) => [`The ${holder}'s key`, ageOf(key)] as const),
  ]);
}

function ageOf({ on_chain_since: since, upper_bound: isUpperBound }: KeyAge): string {
  if (since === null) return 'not shown to be on the chain';
  return `on the chain since ${since}${isUpperBound ? ' or earlier' : ''}`;
}

export function printVerdict(verdict: Verdict): void {
  if (verdict.valid) {
    printFacts('Signed by the driver', verdict.signed_by_driver);
    printFacts(
      'Asserted only by the operator, unchanged since it was logged',
      verdict.asserted_by_operator,
    );
  }
  heading('Checks');
  printChecks(verdict);
}

function printFacts(title: string, facts: Readonly<Record<string, unknown>>): void {
  if (Object.keys(facts).length === 0) return;
  heading(title);
  table(
    Object.entries(facts).map(([field, value]) => [
      displayValue(field).slice(1, -1),
      displayValue(value),
    ]),
  );
}
