import { HOUR_MS, newId, pause, SECOND_MS } from '@doorstep/kernel';
import type { ProviderCall } from '@doorstep/messages';
import { buildEvent, type Event, signWebhook } from '@doorstep/sdk';
import type { Attempt, WebhookSender } from '@doorstep/service';
import type { Db } from '../database.js';
import type { Provider } from '../generated/client.js';

const POLL_MS = 100;

/** What a check saw that it should not have. */
export class CheckFailure extends Error {}

export interface Forgery {
  readonly secret?: string;
  readonly isStale?: boolean;
  readonly isTampered?: boolean;
}

/** The harness's line to one provider's sandbox: real calls out, and real callbacks in. */
export class Sandbox {
  constructor(
    private readonly parts: {
      db: Db;
      sender: WebhookSender;
      provider: Provider;
      secrets: string[];
      waitSeconds: number;
      stopping: AbortSignal;
    },
  ) {}

  /** A made-up leg. With `refuseFirst`, its first callback is answered 503. */
  async newProbe(refuseFirst = false): Promise<string> {
    const { id: providerId, tenantId } = this.parts.provider;
    const data = { id: newId(), tenantId, providerId, refuseFirst, createdAt: new Date() };
    return (await this.parts.db.probe.create({ data })).id;
  }

  eventOf({ event_type, payload }: ProviderCall): Event {
    return buildEvent(event_type, payload);
  }

  post(event: Event, { secret, isStale, isTampered }: Forgery = {}): Promise<Attempt> {
    const { sender, provider, secrets, stopping } = this.parts;
    const body = JSON.stringify(event);
    const at = new Date(Date.now() - (isStale ? HOUR_MS : 0));
    const signature = signWebhook({ id: event.event_id, body, at }, secret ? [secret] : secrets);
    const headers = { 'content-type': 'application/json', ...signature };
    const sent = isTampered ? JSON.stringify({ ...event, occurred_at: new Date(0) }) : body;
    return sender.post({ url: provider.sandboxUrl ?? '', headers, body: sent }, stopping);
  }

  async send(event: Event): Promise<void> {
    const { problem } = await this.post(event);
    if (problem !== null) throw new CheckFailure(`${event.event_type} was not taken: ${problem}.`);
  }

  /** The ids of the callbacks of a type that have come about a probe. */
  async callbacksOf(legId: string, type: string): Promise<string[]> {
    const rows = await this.parts.db.callback.findMany({
      where: { legId, type },
      select: { eventId: true },
    });
    return rows.map((row) => row.eventId);
  }

  async expect(legId: string, type: string, when: string): Promise<string[]> {
    const { waitSeconds, stopping } = this.parts;
    for (const deadline = Date.now() + waitSeconds * SECOND_MS; ;) {
      stopping.throwIfAborted();
      const ids = await this.callbacksOf(legId, type);
      if (ids.length > 0) return ids;
      if (Date.now() > deadline)
        throw new CheckFailure(`No correctly signed ${type} came within ${waitSeconds} s ${when}.`);
      await pause(POLL_MS, stopping);
    }
  }

  async refusedEventOf(id: string): Promise<string | null> {
    return (await this.parts.db.probe.findUniqueOrThrow({ where: { id } })).refusedEventId;
  }
}
