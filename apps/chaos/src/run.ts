import { SECOND_MS } from '@doorstep/kernel';
import { type Finding, finding } from './checks/finding.js';
import { checkDeadLetters, settle } from './checks/services.js';
import { subscribe } from './checks/subscribers.js';
import { Dice } from './dice.js';
import { faultsOf } from './faults/faults.js';
import { turnOffDeduplication } from './inboxes.js';
import { startRig } from './rig.js';
import { blow } from './storm.js';
import { Traffic } from './traffic.js';
import { Witness } from './witness.js';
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

function say(step: string): void {
  console.log(`${step} (at ${Math.round(performance.now() / SECOND_MS)} s)`);
}

export async function run(
  plan: Plan,
  scratch: string,
  cleanUp: AsyncDisposableStack,
): Promise<Finding[]> {
  say(`Seed ${plan.seed}. Starting Kafka, PostgreSQL, the chain and the services`);
  const rig = await startRig(scratch, cleanUp);
  const { deployment, client } = rig;
  if (plan.withoutInbox) await turnOffDeduplication(deployment);

  say('Setting up a tenant');
  const witness = new Witness(await deployment.eventLog.open(), cleanUp);
  const checkSubscribers = await subscribe(client, cleanUp);
  const prepared = [orders(rig), payments(rig), menus(rig), legs(rig, cleanUp)];
  const workloads = (await Promise.all(prepared)).flat();
  const crashes: string[] = [];
  const kinds = await faultsOf(rig, witness, crashes);
  const traffic = new Traffic(workloads, plan.seed);
  await traffic.watchProgress()();

  const count = plan.faults ?? kinds.length;
  say(`Injecting ${count} faults of ${kinds.length} kinds`);
  const dice = new Dice(plan.seed, 'faults');
  const injected = await blow({ kinds, count, dice, watchProgress: () => traffic.watchProgress() });

  say('Letting the clients finish and the services catch up');
  const findings = [...(await traffic.stop()), await settle(deployment, witness)];

  say('Checking');
  for (const workload of workloads) findings.push(...(await workload.check(witness)));
  const own = witness.changes().filter(({ tenant_id }) => tenant_id === deployment.tenant.id);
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
    finding('The faults were felt', 'events that consumers were handed again', witness.repeats()),
  );
  say('Done');
  return findings;
}
