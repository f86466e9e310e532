import pg from 'pg';

const CONNECT_TIMEOUT_MS = 10_000;

export function openPool(url: string, size = 10): pg.Pool {
  const pool = new pg.Pool({
    connectionString: url,
    max: size,
    connectionTimeoutMillis: CONNECT_TIMEOUT_MS,
    idleTimeoutMillis: 60_000,
    keepAlive: true,
    // Statements that are sent together go out at once, and run in order.
    pipeline: true,
    // Prisma's adapter reads and writes times as if the session were in UTC.
    options: '-c TimeZone=UTC',
  });
  // A connection that breaks between queries emits an error, which would end the process if
  // nobody listened. Its next query fails, and the pool replaces it.
  const ignore = (): void => undefined;
  pool.on('error', ignore);
  pool.on('connect', (client) => client.on('error', ignore));
  return pool;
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
