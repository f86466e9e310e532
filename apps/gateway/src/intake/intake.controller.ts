import { inCurrency, instant, parseFields, Refused, text } from '@doorstep/kernel';
import { type Fact, UPSTREAM_EVENTS } from '@doorstep/messages';
import { claimOfSent, WritePath } from '@doorstep/messaging';
import { type Caller, Calling, InvalidFields, readLater, Resource, Route } from '@doorstep/service';
import { Body, Post } from '@nestjs/common';
import { z } from 'zod';

const upstreamEvent = z.object({
  event_id: text(200).describe('A repeat changes nothing. Other content under a used id gets 409.'),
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
    {
      event,
      schema: z.object({ payload: event.payload }),
      whole: upstreamEvent.extend({ payload: event.payload }),
    },
  ]),
);

readLater(upstreamEvent, ({ event_type }) => KNOWN.get(String(event_type))?.whole);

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
    const { event_id } = sent;
    let tries = 0;
    return this.writes.commitStatement<Taken>(caller, () => {
      if (!fact) return { answer: { event_id, status: 'ignored' } };
      // The claim has only one reason to fail, and so to be planned again.
      if (tries++ > 0) throw new Refused('event_id_reused');
      const answer = { event_id, status: 'accepted' } as const;
      return { ...claimOfSent(caller.tenantId, fact), facts: [fact], answer };
    });
  }
}
