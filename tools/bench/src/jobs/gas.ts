import { gasOfCheckpoint, startTestChain } from '@doorstep/testing';
import type { Bench } from '../bench.js';
import { ENTRIES_FOR_A_PROOF } from '../proof-clients.js';

const PROOFS = 1000;
/** An empty log, round sizes, and those below a power of two, which need the longest proofs. */
const SIZES = [0, 10_000, 1_000_000, 2 ** 20 - 1, 2 ** 24 - 1];

/** One checkpoint for 1,000 proofs and their audit entries, on Anvil. */
export async function run(bench: Bench): Promise<void> {
  const chain = await startTestChain();
  try {
    const account = await chain.account();
    const costs: number[] = [];
    for (const from of SIZES) {
      const to = from + PROOFS * ENTRIES_FOR_A_PROOF;
      await bench.measure(`a registry with a log of ${from.toLocaleString('en')}`, async () => {
        costs.push(await gasOfCheckpoint(account, BigInt(from), BigInt(to)));
        return { count: 1 };
      });
      console.log(`    the next checkpoint: ${String(costs.at(-1)?.toLocaleString('en'))} gas`);
    }
    bench.check('gas for each proof, at worst', Math.max(...costs) / PROOFS, { atMost: 100 });
  } finally {
    await chain.stop();
  }
}
