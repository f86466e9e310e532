import { Registry } from '@doorstep/contracts';
import { pause, waitFor } from '@doorstep/kernel';
import { queryOnce } from '@doorstep/local';
import { type ServiceName, TOPICS } from '@doorstep/messages';
import type { DeployedService } from '@doorstep/testing';
import type { Cluster } from '../cluster.js';
import type { TopicRecorder } from '../topic-recorder.js';
import { type Fault, inTurn, PATIENTLY, secondsSince } from './fault.js';

/** Time for an unlock that was already on its way to arrive. */
const SETTLE_MS = 300;

/** A stopped process keeps its sockets open, and then comes back believing that it holds its lock. */
export function silentReplicaFaults(cluster: Cluster, recorder: TopicRecorder): Fault[] {
  const contract = cluster.deployment.service('anchoring').settings.CHAIN_CONTRACT ?? '';
  const registry = new Registry(contract, cluster.chain.provider);
  return [
    silence(cluster, 'proximity', 'relay', () => Promise.resolve(recorder.count(TOPICS.proximity))),
    silence(cluster, 'anchoring', 'job:anchor', async () =>
      Number((await registry.latestCheckpoint()).size),
    ),
  ];
}

/** `progress` grows only while some replica does the work that the lock guards. */
function silence(
  cluster: Cluster,
  name: ServiceName,
  lock: string,
  progress: () => Promise<number>,
): Fault {
  const next = inTurn(cluster.deployment.replicasOf(name));
  const holds = async ({ id }: DeployedService): Promise<boolean> => {
    const sql = `SELECT FROM pg_locks JOIN pg_stat_activity USING (pid)
      WHERE application_name = '${id}' AND locktype = 'advisory' AND granted
        AND (classid::bigint << 32 | objid::bigint) = hashtextextended('${lock}', 0)`;
    return (await queryOnce(cluster.postgres.address, sql)).length > 0;
  };
  const stopWhileHolding = async (replica: DeployedService): Promise<boolean> => {
    replica.process.signal('SIGSTOP');
    let isHolding = false;
    try {
      isHolding = (await holds(replica)) && (await pause(SETTLE_MS).then(() => holds(replica)));
      return isHolding;
    } finally {
      if (!isHolding) replica.process.signal('SIGCONT');
    }
  };

  return {
    name: `silence ${name} while it holds a lock`,
    target: name,
    async inject() {
      // With the other replica alive, either may be the one that is doing the work.
      const stopOne = async (): Promise<DeployedService | false> => {
        const replica = next();
        return (await stopWhileHolding(replica)) && replica;
      };
      const replica = await waitFor(`${name} to take a lock`, stopOne, {
        ...PATIENTLY,
        everyMs: 50,
      });
      const stoppedAt = performance.now();
      try {
        return await cluster.deployment.withoutTraffic(replica, async () => {
          await waitFor('the lock to be freed', async () => !(await holds(replica)), PATIENTLY);
          const before = await waitFor(`${name}'s progress`, progress, PATIENTLY);
          await waitFor('the other replica', async () => (await progress()) > before, PATIENTLY);
          return `work resumed after ${secondsSince(stoppedAt)}`;
        });
      } finally {
        replica.process.signal('SIGCONT');
      }
    },
  };
}
