import { join } from 'node:path';
import { randomHex } from '@doorstep/kernel';
import { startPostgres, type Supervised } from '@doorstep/local';

export interface TestServer {
  /** A URL for PostgreSQL, and a list of brokers for Kafka. */
  readonly address: string;
  readonly description: string;
  stop(): Promise<unknown>;
}

/** `durable` keeps fsync on, as a benchmark needs. Tests do not cut the power, so they go without. */
export async function startEmbeddedPostgres(
  scratch: string,
  durable = false,
): Promise<TestServer & { process: Supervised }> {
  const postgres = await startPostgres({
    folder: join(scratch, 'postgres'),
    password: randomHex(16),
    logFile: join(scratch, 'postgres.log'),
    settings: durable ? {} : { fsync: 'off', full_page_writes: 'off' },
  });
  await postgres.process.ready(postgres.isReady);
  const { url: address, process } = postgres;
  return { address, description: 'embedded', process, stop: () => process.stop() };
}

export async function startPostgresContainer(): Promise<TestServer> {
  const { PostgreSqlContainer } = await import('@testcontainers/postgresql');
  const container = await new PostgreSqlContainer('postgres:18')
    .withCommand(['postgres', '-c', 'max_connections=300', '-c', 'fsync=off'])
    .start();
  const address = container.getConnectionUri();
  return { address, description: 'in Testcontainers', stop: () => container.stop() };
}
