import { messageOf, waitFor } from '@doorstep/kernel';
import { DoorstepClient } from '@doorstep/sdk';
import { backlogOf, type Deployment } from '@doorstep/testing';
import type { TopicRecorder } from '../topic-recorder.js';
import { type Finding, finding } from './finding.js';

const SETTLE_MS = 90_000;

/** Waits until `faultsNow` finds nothing. Returns what it last found, if that never happens. */
export async function eventually(faultsNow: () => Promise<string[]> | string[]): Promise<string[]> {
  let faults: string[] = [];
  const isClear = async (): Promise<boolean> => (faults = await faultsNow()).length === 0;
  return waitFor('an answer', isClear, { timeoutMs: SETTLE_MS, everyMs: 300 }).then(
    () => [],
    (error: unknown) => (faults.length > 0 ? faults : [messageOf(error)]),
  );
}

/** Waits until every service is healthy, and no event is on its way anywhere. */
export async function settle(deployment: Deployment, recorder: TopicRecorder): Promise<Finding> {
  const { replicas } = deployment;
  const backlogs = async (): Promise<string[]> => {
    const amounts = { ...(await backlogOf(deployment)), unrecorded: await recorder.unread() };
    return Object.entries(amounts).flatMap(([name, n]) => (n > 0 ? `${name} is ${n}` : []));
  };
  const faults = await eventually(async () => {
    // An event can pass from one service to another between the two readings of a single look.
    const seen = recorder.changes().length;
    const found = [...(await backlogs()), ...(await backlogs())];
    return recorder.changes().length > seen ? [...found, 'events still come'] : found;
  });
  return finding('Every service recovered', 'healthy and caught up', replicas.length, faults);
}

export async function checkDeadLetters({ url, adminKey, services }: Deployment): Promise<Finding> {
  // Only the administrator sees those that name no tenant.
  const admin = new DoorstepClient({ url, key: adminKey });
  const parked: string[] = [];
  for (const name of services.keys()) {
    for await (const { topic, reason } of admin.each(`GET /services/${name}/dead-letters`)) {
      parked.push(`${name} parked a message of ${topic}: ${reason}`);
    }
  }
  return finding('No outage leaves a dead letter', 'services', services.size, parked);
}
