import { pause, waitFor } from '@doorstep/kernel';
import { queryOnce } from '@doorstep/local';
import type { ServiceName } from '@doorstep/messages';
import { Api, ok } from '@doorstep/testing';
import { type Link, LINKS, PATIENCE_MS, type Rig } from './rig.js';
import type { Witness } from './witness.js';

export interface Fault {
  readonly name: string;
  /** Two faults of one target never overlap. */
  readonly target: string;
  /** Resolves once the target is back, which may be long before its clients are. It may add a remark. */
  inject(downMs: number): Promise<string | undefined>;
}

/** Long enough for commits and publishes to happen whose callers never learn of them. */
const ONE_WAY_MS = 700;
const PATIENTLY = { timeoutMs: PATIENCE_MS, everyMs: 200 };

/** Every kind of fault. `crashes` gets a line for each service that dies with no fault of ours. */
export async function faultsOf(rig: Rig, witness: Witness, crashes: string[]): Promise<Fault[]> {
  return [
    ...[...rig.deployment.services.keys()].map((name) => killService(rig, name, crashes)),
    ...LINKS.map((link) => cut(rig, link)),
    ...(await chainFaults(rig)),
    {
      name: 'kill PostgreSQL',
      target: 'PostgreSQL',
      async inject(downMs) {
        const { process, address } = rig.postgres;
        await process.interrupt('SIGKILL', () => pause(downMs));
        await waitFor('PostgreSQL', () => queryOnce(address, 'SELECT 1'), PATIENTLY);
      },
    },
    {
      name: 'kill Kafka',
      target: 'Kafka',
      async inject() {
        await rig.kafka.interrupt('SIGKILL', () => Promise.resolve());
        await waitFor('Kafka', () => witness.unread(), PATIENTLY);
      },
    },
    {
      // As a relay does that dies between publishing and deleting. A kill seldom hits that moment.
      name: 'publish events again',
      target: 'Kafka',
      inject: async () =>
        `${await waitFor('Kafka', () => witness.repeatLatest(), PATIENTLY)} events`,
    },
  ];
}

function killService({ deployment }: Rig, name: ServiceName, crashes: string[]): Fault {
  const { process, url } = deployment.service(name);
  // A service that loses its database while it is starting exits, as it is meant to.
  let isStarting = false;
  process.on('died', (cause) => {
    if (!isStarting) crashes.push(`${name} died: ${cause}`);
  });
  return {
    name: `kill ${name}`,
    target: name,
    async inject(downMs) {
      isStarting = true;
      await process.interrupt('SIGKILL', () => pause(downMs));
      await waitFor(name, () => ok(new Api(url).get('~/health/live')), PATIENTLY);
      isStarting = false;
    },
  };
}

function cut(rig: Rig, link: Link): Fault {
  const proxies = rig.proxies.filter(({ to }) => to === link).map(({ proxy }) => proxy);
  return {
    name: `cut off ${link}`,
    target: link,
    async inject(downMs) {
      for (const proxy of proxies) proxy.loseAnswers();
      await pause(ONE_WAY_MS);
      for (const proxy of proxies) proxy.cut();
      await pause(downMs);
      for (const proxy of proxies) proxy.restore();
    },
  };
}

async function chainFaults({ chain: { provider, process } }: Rig): Promise<Fault[]> {
  // Anvil forgets a snapshot when it stops, and when it goes back to it.
  const mark = async (): Promise<{ id: unknown; height: number }> => ({
    id: await provider.send('evm_snapshot', []),
    height: await provider.getBlockNumber(),
  });
  let last = await mark();
  return [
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
