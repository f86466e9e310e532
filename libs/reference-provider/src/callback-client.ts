import { backoffMs, pause, randomHex, SECOND_MS } from '@doorstep/kernel';
import { buildEvent, signWebhook } from '@doorstep/sdk';
import type { SimulatedFailures } from './simulated-failures.js';

const TIMEOUT_MS = 15 * SECOND_MS;

/** What the provider sends to Doorstep: signed afresh for each attempt, under one id. */
export class CallbackClient {
  constructor(
    private readonly parts: SimulatedFailures & {
      /** `…/api/v1/providers/ID` */
      url: string;
      secret: string;
      stopping: AbortSignal;
      log: (line: string) => void;
    },
  ) {}

  async report(type: string, payload: object): Promise<void> {
    const event = buildEvent(type, payload);
    await this.post('events', event.event_id, event, type);
    if (this.parts.mishaps.has('repeat')) await this.post('events', event.event_id, event, type);
  }

  /** Returns the status of the answer. */
  handOver(attempt: object): Promise<number> {
    return this.post('handoffs', randomHex(16), attempt, 'handoff');
  }

  private async post(path: string, id: string, content: object, what: string): Promise<number> {
    const { url, secret, stopping, faults, log } = this.parts;
    const body = JSON.stringify(content);
    for (let failures = 1; !stopping.aborted; failures++) {
      const headers = {
        'content-type': 'application/json',
        ...signWebhook({ id, body }, [secret]),
      };
      const signal = AbortSignal.any([stopping, AbortSignal.timeout(TIMEOUT_MS)]);
      const status = await fetch(`${url}/${path}`, { method: 'POST', headers, body, signal })
        .then(async (answer) => answer.arrayBuffer().then(() => answer.status))
        .catch(() => 0);
      log(`→ ${what}: ${status || 'no answer'}`);
      const isFinal = status !== 0 && status !== 429 && status < 500;
      if (isFinal || faults.has('retries')) return status;
      await pause(backoffMs(failures), stopping);
    }
    return 0;
  }
}
