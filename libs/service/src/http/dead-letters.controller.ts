import { found, Refused, timestamp } from '@doorstep/kernel';
import type { ServiceName } from '@doorstep/messages';
import { type DeadLetter, DeadLetters, Dispatcher, WritePath } from '@doorstep/messaging';
import { Get, Post, Query, type Type } from '@nestjs/common';
import { z } from 'zod';
import { type Caller, Calling } from '../access/caller.js';
import { type Page, pageOf, pageQuery, type PageRequest, toPage } from './paging.js';
import { IdParam, Resource, Route } from './route.js';

const deadLetterView = z
  .object({
    id: z.guid(),
    tenant_id: z.guid(),
    topic: z.string(),
    partition: z.int(),
    offset: z.string(),
    message: z.string().describe('The message, read as UTF-8'),
    reason: z.string(),
    parked_at: timestamp,
    replayed_at: timestamp.nullable(),
  })
  .meta({ id: 'DeadLetter' });
type DeadLetterView = z.output<typeof deadLetterView>;

function view(letter: DeadLetter): DeadLetterView {
  const { id, topic, partition, offset, reason } = letter;
  return {
    id,
    tenant_id: letter.tenantId,
    topic,
    partition,
    offset,
    message: letter.value.toString(),
    reason,
    parked_at: letter.parkedAt.toISOString(),
    replayed_at: letter.replayedAt?.toISOString() ?? null,
  };
}

const allow = ['admin', 'operator'] as const;
const scopeOf = (caller: Caller): string | null =>
  caller.role === 'admin' ? null : caller.tenantId;

/** Each service keeps its own dead letters, so each has these routes under its own name. */
export function deadLettersController(service: ServiceName): Type {
  @Resource(`services/${service}/dead-letters`, 'Dead letters')
  class DeadLettersController {
    constructor(
      private readonly letters: DeadLetters,
      private readonly dispatcher: Dispatcher,
      private readonly writes: WritePath,
    ) {}

    @Get()
    @Route({ allow, summary: `List what ${service} parked`, answer: pageOf(deadLetterView) })
    async list(
      @Calling() caller: Caller,
      @Query({ schema: pageQuery(z.guid()) }) { limit, cursor }: PageRequest,
    ): Promise<Page<DeadLetterView>> {
      const rows = await this.letters.waiting(scopeOf(caller), { after: cursor, take: limit + 1 });
      return toPage(rows, limit, { view, position: (letter) => letter.id });
    }

    @Post(':id/replay')
    @Route({ allow, summary: 'Handle a parked message again', answer: deadLetterView })
    replay(@Calling() caller: Caller, @IdParam() id: string): Promise<DeadLetterView> {
      return this.writes.commitStatement(caller, async () => {
        const letter = found(await this.letters.find(scopeOf(caller), id), 'not_found');
        if (letter.replayedAt) return { answer: view(letter) };
        // If the mark below is lost, the inbox makes a second replay harmless.
        const reason = await this.dispatcher.replay(letter);
        if (reason !== null) throw new Refused('dead_letter_failed_again', { reason });
        const replayedAt = new Date();
        const answer = view({ ...letter, replayedAt });
        return { sql: DeadLetters.markReplayed, values: [id, replayedAt], answer };
      });
    }
  }
  // The name goes into operation ids, which must differ across the merged document.
  const prefix = service.replace(/(?:^|-)(\w)/g, (_, letter: string) => letter.toUpperCase());
  return Object.defineProperty(DeadLettersController, 'name', { value: `${prefix}DeadLetters` });
}
