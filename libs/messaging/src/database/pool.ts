import { messageOf } from '@doorstep/kernel';
import pg from 'pg';
import * as limits from './limits.js';

// These are not start-up options, which a connection pooler would refuse.
const SESSION_LIMITS = `
  SET statement_timeout = ${limits.STATEMENT_MS};
  SET lock_timeout = ${limits.LOCK_WAIT_MS};
  SET idle_session_timeout = ${limits.CLIENT_SILENCE_MS};
  SET idle_in_transaction_session_timeout = ${limits.CLIENT_SILENCE_MS};
  SET tcp_user_timeout = ${limits.CLIENT_SILENCE_MS}`;

const ignore = (): void => undefined;

function poolOptions(url: string, size: number, answerMs: number): pg.PoolConfig {
  return {
    connectionString: url,
    max: size,
    connectionTimeoutMillis: limits.SERVER_SILENCE_MS,
    query_timeout: answerMs,
    idleTimeoutMillis: limits.POOL_IDLE_MS,
    // In this mode a statement that misses its deadline also closes its connection, and a heartbeat
    // may be sent while another statement is under way.
    pipeline: true,
    // Prisma's adapter reads and writes times as if the session were in UTC.
    options: '-c TimeZone=UTC',
    onConnect(client) {
      // A connection that breaks between statements emits an error, which would end the process if
      // nobody listened. Its next statement fails, and the pool replaces it.
      client.on('error', ignore);
      client.query(SESSION_LIMITS).catch(ignore);
    },
  };
}

/**
 * A pool that outlasts a failover in which the old server goes silent. One more connection sends a
 * heartbeat. When that goes unanswered all connections are closed, since each would otherwise wait
 * out a deadline of its own.
 */
export class Pool extends pg.Pool {
  /** The heartbeat's connection, for quick checks that must not queue behind the work. */
  readonly monitor: pg.Pool;
  private readonly clients = new Set<pg.PoolClient>();
  private heartbeat: NodeJS.Timeout | undefined;

  constructor(url: string, size: number) {
    super(poolOptions(url, size, limits.ANSWER_MS));
    this.monitor = new pg.Pool(poolOptions(url, 1, limits.SERVER_SILENCE_MS));
    this.monitor.on('error', ignore).on('release', (error) => this.closeAllIfSilent(error));
    this.on('error', ignore).on('connect', (client) => this.watch(client));
  }

  override async end(): Promise<void> {
    await super.end();
    clearInterval(this.heartbeat);
    await this.monitor.end();
  }

  private watch(client: pg.PoolClient): void {
    this.clients.add(client);
    client.once('end', () => this.clients.delete(client));
    if (this.heartbeat) return;
    this.heartbeat = setInterval(() => this.ping(), limits.HEARTBEAT_MS).unref();
    this.ping();
  }

  private ping(): void {
    this.monitor.query('SELECT 1').catch((error: unknown) => this.closeAllIfSilent(error));
  }

  private closeAllIfSilent(error: unknown): void {
    // node-postgres gives no code to a statement or a new connection that runs out of time.
    if (!/^Query read timeout|due to connection timeout/.test(messageOf(error))) return;
    for (const client of this.clients) client.connection.stream.destroy();
  }
}

export function openPool(url: string, size = 10): Pool {
  return new Pool(url, size);
}

/** Lends out one connection. After a failure it is closed, which also frees its locks. */
export async function withConnection<T>(
  pool: pg.Pool,
  work: (client: pg.PoolClient) => Promise<T>,
): Promise<T> {
  const client = await pool.connect();
  try {
    const result = await work(client);
    client.release();
    return result;
  } catch (error) {
    client.release(true);
    throw error;
  }
}
