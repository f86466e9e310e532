import { parseInstant } from '@doorstep/kernel';
import type { KeyAge, Verdict } from '@doorstep/sdk';
import type { ReactNode } from 'react';
import { type Fact, FactTable } from './fact-table.js';

const FORMAT = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'long' });

function Time({ at }: { at: string }): ReactNode {
  return <time dateTime={at}>{FORMAT.format(new Date(at))}</time>;
}

function Age({ age }: { age: KeyAge }): ReactNode {
  if (age.on_chain_since === null) return 'Not shown to be on the chain';
  return (
    <>
      On the chain since <Time at={age.on_chain_since} />
      {age.upper_bound && ' or earlier'}
    </>
  );
}

export function Times({ verdict }: { verdict: Verdict }): ReactNode {
  const { existed_by, keys } = verdict;
  if (existed_by === null) return null;
  const signedAt = parseInstant(String(verdict.signed_by_driver.timestamp));
  const rows: Fact[] = [
    [
      'The record',
      <>
        On the chain by <Time at={existed_by} />
        {signedAt && `. The driver's device says that it signed on ${FORMAT.format(signedAt)}.`}
      </>,
    ],
    ...Object.entries(keys).map(([holder, age]): Fact => [
      `The ${holder}'s key`,
      <Age age={age} />,
    ]),
  ];
  return <FactTable title="By the chain's clock" rows={rows} />;
}
