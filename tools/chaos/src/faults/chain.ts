import { pause, waitFor } from '@doorstep/kernel';
import type { Cluster } from '../cluster.js';
import { type Fault, inTurn, PATIENTLY } from './fault.js';

const LAG_BLOCKS = 3;
/** A few rounds of the chain writer. */
const LAGGING_CALLS = 30;

export async function chainFaults({
  chain: { provider, process },
  node,
}: Cluster): Promise<Fault[]> {
  // Anvil forgets a snapshot when it stops, and when it goes back to it.
  const mark = async (): Promise<{ id: unknown; height: number }> => ({
    id: await provider.send('evm_snapshot', []),
    height: await provider.getBlockNumber(),
  });
  let last = await mark();
  // One node of several behind a balancer, and then the only one.
  const nextShare = inTurn([0.5, 1]);
  return [
    {
      name: 'let the node lag',
      target: 'the chain',
      async inject() {
        const [share, until] = [nextShare(), node.callsAnswered() + LAGGING_CALLS];
        node.lag(LAG_BLOCKS, { share });
        await waitFor('calls to the node', () => node.callsAnswered() >= until, PATIENTLY);
        node.restore();
        return `for ${share * 100}% of the calls`;
      },
    },
    {
      name: 'stop the chain',
      target: 'the chain',
      async inject(downMs) {
        await process.interrupt('SIGTERM', () => pause(downMs));
        last = await waitFor('the chain', mark, PATIENTLY);
      },
    },
    {
      name: 'drop blocks',
      target: 'the chain',
      async inject() {
        const grown = async (): Promise<number | null> =>
          (await provider.getBlockNumber()) - last.height || null;
        const blocks = await waitFor('a block to drop', grown, PATIENTLY);
        if (!(await provider.send('evm_revert', [last.id])))
          throw new Error('Anvil kept its blocks');
        last = await mark();
        return `${blocks} blocks`;
      },
    },
  ];
}
