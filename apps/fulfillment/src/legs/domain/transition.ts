import { type Facts, plusSeconds, type Refusal } from '@doorstep/kernel';
import type { EventDefinition, Fact } from '@doorstep/messages';
import {
  type Call,
  type ExceptionKind,
  type Leg,
  type LegContext,
  legReference,
  type Notice,
  type Status,
  type Step,
  type Timeouts,
} from './leg.js';

type About = ReturnType<typeof legReference>;

/** One step of the saga as it is worked out, on its own copy of the leg. */
export class Transition implements Step {
  readonly leg: Leg;
  readonly facts: Fact[] = [];
  readonly calls: Call[] = [];
  readonly notices: Notice[] = [];
  readonly troubles: ExceptionKind[] = [];
  refusal: Refusal | null = null;

  constructor(
    before: Leg,
    readonly context: LegContext,
  ) {
    this.leg = { ...before };
  }

  record<Payload extends About>(
    event: EventDefinition<string, Payload>,
    rule: string,
    own: Omit<Payload, keyof About> & Partial<About>,
  ): void {
    const payload = event.payload.parse({ ...legReference(this.leg, rule), ...own });
    this.facts.push(event.of(payload, this.context.now));
  }

  call(to: string, type: Call['type'], data: Call['data'] = {}): void {
    this.calls.push({ to, type, data: { ...data, sequence: ++this.leg.sequence } });
  }

  /** Enters a status, and sets the timer that bounds it. */
  wait(status: Status, timeout: keyof Timeouts): void {
    this.leg.status = status;
    this.leg.dueAt = plusSeconds(this.context.now, this.context.timeouts[timeout]);
  }

  refuse(code: string, facts: Facts = {}): void {
    this.refusal = { code, facts };
  }
}
