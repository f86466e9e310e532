import { type Facts, plusSeconds, type Refusal } from '@doorstep/kernel';
import type { EventDefinition, Fact } from '@doorstep/messages';
import {
  about,
  type Call,
  type Leg,
  type Notice,
  type Status,
  type Step,
  type Timeouts,
  type Trouble,
  type World,
} from './leg.js';

type About = ReturnType<typeof about>;

/** One step of the saga as it is worked out, on its own copy of the leg. */
export class Turn implements Step {
  readonly leg: Leg;
  readonly facts: Fact[] = [];
  readonly calls: Call[] = [];
  readonly notices: Notice[] = [];
  readonly troubles: Trouble[] = [];
  refusal: Refusal | null = null;

  constructor(
    before: Leg,
    readonly world: World,
  ) {
    this.leg = { ...before };
  }

  record<Payload extends About>(
    event: EventDefinition<string, Payload>,
    rule: string,
    own: Omit<Payload, keyof About> & Partial<About>,
  ): void {
    const payload = event.payload.parse({ ...about(this.leg, rule), ...own });
    this.facts.push(event.of(payload, this.world.now));
  }

  call(to: string, type: Call['type'], data: Call['data'] = {}): void {
    this.calls.push({ to, type, data: { ...data, sequence: ++this.leg.sequence } });
  }

  /** Enters a status, and sets the timer that bounds it. */
  wait(status: Status, timeout: keyof Timeouts): void {
    this.leg.status = status;
    this.leg.dueAt = plusSeconds(this.world.now, this.world.timeouts[timeout]);
  }

  refuse(code: string, facts: Facts = {}): void {
    this.refusal = { code, facts };
  }
}
