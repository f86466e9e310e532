import { SECOND_MS } from '@doorstep/kernel';
import { type Finding, finding } from './checks/finding.js';
import { checkDeadLetters, settle } from './checks/services.js';
import { subscribe } from './checks/subscribers.js';
import { startCluster } from './cluster.js';
import { faultsOf } from './faults/faults.js';
import { injectFaults } from './faults/schedule.js';
import { turnOffDeduplication } from './inboxes.js';
import { SeededRandom } from './seeded-random.js';
import { TopicRecorder } from './topic-recorder.js';
import { Traffic } from './traffic.js';
import { legs } from './workloads/legs.js';
import { menus } from './workloads/menus.js';
import { orders } from './workloads/orders.js';
import { payments } from './workloads/payments.js';

export interface Plan {
  readonly seed: number;
  /** One of each kind unless set. */
  readonly faults?: number | undefined;
  readonly withoutInbox: boolean;
}

function logStep(step: string): void {
  console.log(`${step} (at ${Math.round(performance.now() / SECOND_MS)} s)`);
}

export async function run(
  plan: Plan,
  scratch: string,
  cleanUp: AsyncDisposableStack,
): Promise<Finding[]> {
  logStep(`Seed ${plan.seed}. Starting Kafka, PostgreSQL, the chain and the services`);
  const cluster = await startCluster(scratch, cleanUp);
  const { deployment, client } = cluster;
  if (plan.withoutInbox) await turnOffDeduplication(deployment);

  logStep('Setting up a tenant');
  const recorder = new TopicRecorder(await deployment.eventLog.open(), cleanUp);
  const checkSubscribers = await subscribe(client, cleanUp);
  const prepared = [orders(cluster), payments(cluster), menus(cluster), legs(cluster, cleanUp)];
  const workloads = (await Promise.all(prepared)).flat();
  const crashes: string[] = [];
  const kinds = await faultsOf(cluster, recorder, crashes);
  const traffic = new Traffic(workloads, plan.seed);
  await traffic.watchProgress()();

  const count = plan.faults ?? kinds.length;
  logStep(`Injecting ${count} faults of ${kinds.length} kinds`);
  const random = new SeededRandom(plan.seed, 'faults');
  const injected = await injectFaults({
    kinds,
    count,
    random,
    watchProgress: () => traffic.watchProgress(),
  });

  logStep('Letting the clients finish and the services catch up');
  const findings = [...(await traffic.stop()), await settle(deployment, recorder)];

  logStep('Checking');
  for (const workload of workloads) findings.push(...(await workload.check(recorder)));
  const own = recorder.changes().filter(({ tenant_id }) => tenant_id === deployment.tenant.id);
  findings.push(
    ...(await checkSubscribers(own)),
    await checkDeadLetters(deployment),
    finding(
      'Every service recovered',
      'died only when killed',
      deployment.replicas.length,
      crashes,
    ),
    finding('The faults were felt', 'faults injected', injected.length),
    finding('The faults were felt', 'events that consumers were handed again', recorder.repeats()),
  );
  logStep('Done');
  return findings;
}
