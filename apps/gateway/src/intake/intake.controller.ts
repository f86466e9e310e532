import { inCurrency, instant, parseFields, text } from '@doorstep/kernel';
import { type Fact, UPSTREAM_EVENTS } from '@doorstep/messages';
import { WritePath } from '@doorstep/messaging';
import { type Caller, Calling, InvalidFields, Resource, Route } from '@doorstep/service';
import { Body, Post } from '@nestjs/common';
import { z } from 'zod';

const upstreamEvent = z.object({
  event_id: text(200).describe('An event that comes again under the same id changes nothing'),
  event_type: text(200).meta({ examples: UPSTREAM_EVENTS.map((event) => event.type) }),
  occurred_at: instant,
  payload: z.unknown().optional(),
});
type UpstreamEvent = z.output<typeof upstreamEvent>;

const taken = z.object({
  event_id: z.string(),
  status: z.enum(['accepted', 'ignored']).describe('`ignored` for a type that Doorstep never uses'),
});
type Taken = z.output<typeof taken>;

const KNOWN = new Map(
  UPSTREAM_EVENTS.map((event) => [
    event.type,
    { event, schema: z.object({ payload: event.payload }) },
  ]),
);

/** The sender's id is kept, so that consumers drop a repeat whichever way it came in. */
function toFact(sent: UpstreamEvent): Fact | null {
  const known = KNOWN.get(sent.event_type);
  if (!known) return null;
  const parsed = parseFields(known.schema, sent);
  if (parsed.errors) throw new InvalidFields(parsed.errors);
  return { ...known.event.of(parsed.value.payload, sent.occurred_at), id: sent.event_id };
}

/** For ordering systems that do not write to Kafka themselves. */
@Resource('events', 'Event intake')
export class IntakeController {
  constructor(private readonly writes: WritePath) {}

  @Post()
  @Route({
    allow: ['operator', 'partner'],
    summary: "Take an ordering system's event",
    status: 202,
    answer: taken,
  })
  take(
    @Calling() caller: Caller,
    @Body({ schema: upstreamEvent }) sent: UpstreamEvent,
  ): Promise<Taken> {
    const fact = inCurrency(caller.currency, () => toFact(sent));
    return this.writes.commitStatement<Taken>(caller, () => ({
      facts: fact ? [fact] : [],
      answer: { event_id: sent.event_id, status: fact ? 'accepted' : 'ignored' },
    }));
  }
}
