// The smallest service that uses everything in the shared libraries.
import { Refused, text } from '@doorstep/kernel';
import { defineEvent, TOPICS } from '@doorstep/messages';
import { Consumes, ConsumesBatch, withConnection, WritePath } from '@doorstep/messaging';
import { Body, Get, Inject, Module, Post } from '@nestjs/common';
import { z } from 'zod';
import { Calling, Resource, Route, serviceSettings } from '../../src/index.js';

const note = z.object({ text: text(100), mood: z.string().optional() });
const event = (type, topic) =>
  defineEvent({ type, topic, summary: '', payload: note, key: () => 'k' });
export const noted = event('note.written', TOPICS.delivery);
export const heard = event('note.heard', TOPICS.gateway);
export const heardInBulk = event('note.heard_in_bulk', TOPICS.gateway);

/** Texts that fail, and how. Tests change it. */
export const trouble = new Map();

async function write({ db, emit }, { text }) {
  await db.$executeRawUnsafe('INSERT INTO notes (text) VALUES ($1)', text);
  emit(noted.of({ text }, new Date()));
  await trouble.get(text)?.();
}

@Resource('notes', 'Notes')
class NotesController {
  constructor(@Inject(WritePath) private readonly writes) {}

  @Post('transaction')
  @Route({ allow: ['operator'], summary: '' })
  inTransaction(@Calling() caller, @Body({ schema: note }) body) {
    return this.writes.commit(caller, async (change) => {
      await write(change, body);
      return { secret: crypto.randomUUID() };
    });
  }

  @Post('statement')
  @Route({ allow: ['operator'], summary: '' })
  inStatement(@Calling() caller, @Body({ schema: note }) { text }) {
    return this.writes.commitStatement(caller, async () => {
      await trouble.get(text)?.();
      return {
        sql: 'change AS (INSERT INTO notes (text) VALUES ($1) RETURNING 1)',
        values: [text],
        facts: [noted.of({ text }, new Date())],
        answer: { secret: crypto.randomUUID() },
      };
    });
  }

  @Get('forgotten')
  declaresNoRole() {
    return 'secret';
  }

  @Get('open')
  @Route({ allow: 'anyone', summary: '' })
  open() {
    return {};
  }

  @Consumes(heard)
  hear(event) {
    return this.writes.consume(event, (change) => write(change, event.payload));
  }

  @ConsumesBatch(heardInBulk)
  hearInBulk(received) {
    return this.writes.consumeAll(received, async ({ events, changeFor }) => {
      for (const event of events) await write(changeFor(event), event.payload);
    });
  }
}

@Module({ controllers: [NotesController] })
class NotesModule {}

/** What the write path needs of Prisma, on plain connections: this service has no schema. */
class Database {
  constructor(private readonly pool) {}

  $transaction(work) {
    return withConnection(this.pool, async (client) => {
      await client.query('BEGIN');
      const result = await work({
        $executeRawUnsafe: async (sql, ...values) => (await client.query(sql, values)).rowCount,
        $queryRawUnsafe: async (sql, ...values) => (await client.query(sql, values)).rows,
      });
      await client.query('COMMIT');
      return result;
    });
  }
}

export const refuseIt = () => {
  throw new Refused('note.refused', { why: 'of its {tone}' });
};

export const notes = {
  name: 'delivery',
  module: NotesModule,
  settings: serviceSettings,
  database: Database,
  prisma: new URL('./', import.meta.url),
  refusals: { 'note.refused': { status: 409, message: 'Refused because {why}.' } },
};

export const textsIn = async (pool) =>
  (await pool.query('SELECT text FROM notes ORDER BY position')).rows.map((row) => row.text);
