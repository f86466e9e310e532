import type { Verdict } from '@doorstep/receipt';
import { heading, MARKS, say, shown, table, tame } from '../terminal.js';

export function printChecks({ checks, valid, chain_checked: chainChecked }: Verdict): void {
  table(checks.map(({ name, status, detail }) => [`${MARKS[status]} ${name}`, tame(detail)]));
  const failed = checks.filter((check) => check.status === 'failed').map((check) => check.name);
  if (!valid) say(`\n  The receipt is INVALID. Failed: ${failed.join(', ')}.`);
  else if (chainChecked) say('\n  The receipt is valid.');
  else
    say('\n  The receipt is valid. The chain was not checked: add --rpc and --contract for that.');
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
  table(Object.entries(facts).map(([field, value]) => [shown(field).slice(1, -1), shown(value)]));
}
