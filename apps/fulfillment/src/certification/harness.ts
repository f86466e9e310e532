import { pause } from '@doorstep/kernel';
import { newWebhookSecret } from '@doorstep/sdk';
import { z } from 'zod';
import { CheckFailure, type Forgery, type Sandbox } from './sandbox.js';
import type { Script } from './scripts.js';

export const CHECKS = [
  'signatures',
  'idempotency',
  'retries',
  'out_of_order',
  'cancellation',
  'consent',
] as const;
export const checkResults = z.array(
  z.object({
    name: z.enum(CHECKS),
    outcome: z.enum(['passed', 'failed', 'not_applicable']),
    detail: z.string(),
  }),
);
export type CheckResults = z.output<typeof checkResults>;

/** Says what it saw, or throws a `Shortfall`. */
type Check = (sandbox: Sandbox, script: Script) => Promise<string>;

const STRAGGLERS_MS = 250;

async function begin(sandbox: Sandbox, script: Script): Promise<string> {
  const legId = await sandbox.newProbe();
  const event = sandbox.eventOf(script.start(legId));
  await sandbox.send(event);
  await sandbox.expect(legId, script.started, `of ${event.event_type}`);
  return legId;
}

/** To see that something does not come, wait until a later call has been answered. */
async function catchUp(sandbox: Sandbox, script: Script): Promise<void> {
  await begin(sandbox, script);
  await pause(STRAGGLERS_MS);
}

const RUN: Readonly<Record<(typeof CHECKS)[number], Check>> = {
  async signatures(sandbox, script) {
    const forgeries: [string, Forgery][] = [
      ['signed with another key', { secret: newWebhookSecret() }],
      ['altered after it was signed', { isTampered: true }],
      ['signed an hour ago', { isStale: true }],
    ];
    for (const [what, forgery] of forgeries) {
      const event = sandbox.eventOf(script.start(await sandbox.newProbe()));
      const { status, problem } = await sandbox.post(event, forgery);
      if (status === undefined)
        throw new CheckFailure(`The sandbox could not be reached: ${problem ?? ''}.`);
      if (status < 400 || status > 499)
        throw new CheckFailure(`A call that was ${what} got ${status}, and not a 4xx.`);
    }
    await begin(sandbox, script);
    return 'Forged, altered and stale calls were refused, and a true one got a signed callback.';
  },

  async idempotency(sandbox, script) {
    const legId = await sandbox.newProbe();
    const event = sandbox.eventOf(script.start(legId));
    await sandbox.send(event);
    await sandbox.expect(legId, script.started, `of ${event.event_type}`);
    await sandbox.send(event);
    await catchUp(sandbox, script);
    const { length } = await sandbox.callbacksOf(legId, script.started);
    if (length > 1)
      throw new CheckFailure(
        `The same call twice gave ${length} different ${script.started} events.`,
      );
    return 'The same call twice had one effect.';
  },

  async retries(sandbox, script) {
    const legId = await sandbox.newProbe(true);
    await sandbox.send(sandbox.eventOf(script.start(legId)));
    await sandbox.expect(legId, script.started, 'although its first callback was answered 503');
    const refusedId = await sandbox.refusedEventOf(legId);
    const ids = await sandbox.callbacksOf(legId, script.started);
    if (!ids.some((id) => id === refusedId))
      throw new CheckFailure('A callback was sent again under a new event id.');
    return 'A callback that was answered 503 came again under the same id.';
  },

  async out_of_order(sandbox, script) {
    const legId = await sandbox.newProbe();
    const [stop, start] = [script.stop(legId), script.start(legId)];
    await sandbox.send(sandbox.eventOf(stop));
    await sandbox.send(sandbox.eventOf(start));
    await catchUp(sandbox, script);
    const what = `${start.event_type} that came after a later ${stop.event_type}`;
    if ((await sandbox.callbacksOf(legId, script.started)).length > 0)
      throw new CheckFailure(`It acted on a ${what}.`);
    return `It did not act on a ${what}.`;
  },

  async cancellation(sandbox, script) {
    const legId = await begin(sandbox, script);
    const stop = script.stop(legId);
    await sandbox.send(sandbox.eventOf(stop));
    await sandbox.expect(legId, script.stopped, `of ${stop.event_type}`);
    return `It confirmed ${stop.event_type} after ${script.started}.`;
  },

  async consent(sandbox, script) {
    const legId = await (script.overreachFollowsStart
      ? begin(sandbox, script)
      : sandbox.newProbe());
    await sandbox.send(sandbox.eventOf(script.overreach(legId)));
    await sandbox.expect(legId, script.refused, `of ${script.overreachIs}`);
    return `It turned down ${script.overreachIs}.`;
  },
};

/** Each check has probes of its own, so they run side by side. */
export function runChecks(sandbox: Sandbox, script: Script): Promise<CheckResults> {
  return Promise.all(
    CHECKS.map(async (name): Promise<CheckResults[number]> => {
      try {
        return { name, outcome: 'passed', detail: await RUN[name](sandbox, script) };
      } catch (error) {
        if (!(error instanceof CheckFailure)) throw error;
        return { name, outcome: 'failed', detail: error.message };
      }
    }),
  );
}

export const FLEET_RESULTS: CheckResults = CHECKS.map((name) => ({
  name,
  outcome: 'not_applicable',
  detail: "The fleet has no sandbox: it is reached through Doorstep's own events.",
}));
