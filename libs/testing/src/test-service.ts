import { newId, randomHex, waitFor } from '@doorstep/kernel';
import type { Envelope, Fact } from '@doorstep/messages';
import { type EventLog, openPool } from '@doorstep/messaging';
import {
  type Principal,
  PRINCIPAL_HEADER,
  principalSigner,
  readSettings,
  type Role,
  type RunningService,
  type ServiceDefinition,
  startService,
} from '@doorstep/service';
import type pg from 'pg';
import { Api } from './api.js';
import { createDatabase } from './databases.js';
import { createEventLog, testLogger } from './event-logs.js';

/** One service in the test's own process, on a real database and the embedded event log. */
export class TestService {
  /** The tenant that `as` and `publish` use unless they are given another. */
  readonly tenantId = newId();

  private constructor(
    private readonly definition: ServiceDefinition,
    /** Give these to `start` to get another replica. */
    readonly environment: Record<string, string>,
    public running: RunningService,
    /** The service's database. */
    readonly pool: pg.Pool,
    private readonly events: { log: EventLog; pool: pg.Pool },
  ) {}

  static async start(
    definition: ServiceDefinition,
    settings: Record<string, string> = {},
  ): Promise<TestService> {
    const environment = {
      PORT: '0',
      PRINCIPAL_SECRET: randomHex(32),
      DATA_SECRET: randomHex(32),
      DATABASE_URL: settings.DATABASE_URL ?? (await createDatabase()),
      EVENT_LOG_URL: settings.EVENT_LOG_URL ?? (await createDatabase()),
      ...settings,
    };
    const running = await launch(definition, environment);
    const log = await (await createEventLog('embedded', environment.EVENT_LOG_URL)).open();
    const events = { log, pool: openPool(environment.EVENT_LOG_URL) };
    const pool = openPool(environment.DATABASE_URL);
    return new TestService(definition, environment, running, pool, events);
  }

  get url(): string {
    return this.running.url;
  }

  /** A client whose requests look as if they came through the gateway. */
  as(role: Role, who: Partial<Principal> = {}): Api {
    const sign = principalSigner(this.environment.PRINCIPAL_SECRET ?? '', this.definition.name);
    const tenant = { tenantId: this.tenantId, timeZone: 'UTC', currency: 'USD' };
    const principal = { role, keyId: newId(), subject: null, ...tenant, ...who };
    return new Api(this.url, () => ({ [PRINCIPAL_HEADER]: sign(principal) }));
  }

  /** Publishes facts as their own context would. Pass `event_id` to send one again. */
  async publish(facts: Fact | readonly Fact[], envelope: Partial<Envelope> = {}): Promise<void> {
    const records = [facts].flat().map(({ topic, key, type, occurredAt, payload }) => {
      const ids = { event_id: newId(), tenant_id: this.tenantId };
      const message = { ...ids, event_type: type, occurred_at: occurredAt, payload, ...envelope };
      return { topic, key, value: JSON.stringify(message) };
    });
    await this.events.log.publish(records);
  }

  publishRaw(topic: string, value: string | Buffer): Promise<void> {
    return this.events.log.publish([{ topic, key: '', value }]);
  }

  /** Waits until the service has handled all that was published, and relayed all that it emitted. */
  async settled(): Promise<void> {
    const isEmpty = async (pool: pg.Pool, sql: string, values: string[] = []): Promise<boolean> =>
      (await pool.query(sql, values)).rowCount === 0;
    const behind = `SELECT FROM event_log.positions JOIN event_log.topics ON name = topic
      WHERE consumer_group = $1 AND positions.next_offset < topics.next_offset`;
    await waitFor(
      'the service to settle',
      async () =>
        (await isEmpty(this.events.pool, behind, [`doorstep.${this.definition.name}`])) &&
        (await isEmpty(this.pool, 'SELECT FROM messaging.outbox LIMIT 1')),
      { everyMs: 10 },
    );
  }

  /** The events on a topic once the service has settled, oldest first. By default, its own. */
  async published(topic = `${this.definition.name}.events`): Promise<Envelope[]> {
    await this.settled();
    const { rows } = await this.events.pool.query<{ value: Buffer }>(
      'SELECT value FROM event_log.records WHERE topic = $1 ORDER BY "offset"',
      [topic],
    );
    return rows.map((row) => JSON.parse(row.value.toString()) as Envelope);
  }

  /** Stops the service, runs `meanwhile`, and starts it again on the same data and port. */
  async restart(meanwhile?: () => Promise<unknown>): Promise<void> {
    const port = new URL(this.url).port;
    await this.running.stop();
    await meanwhile?.();
    this.running = await launch(this.definition, { ...this.environment, PORT: port });
  }

  async stop(): Promise<void> {
    await this.running.stop();
    await Promise.all([this.events.log.close(), this.events.pool.end(), this.pool.end()]);
  }
}

async function launch(
  definition: ServiceDefinition,
  environment: Record<string, string>,
): Promise<RunningService> {
  const settings = readSettings(definition.settings, environment);
  const running = await startService(definition, settings, testLogger);
  const probe = new Api(running.url);
  await waitFor('the consumer', async () => {
    const report = (await probe.get('~/health/ready')).body as { checks: { consumer: string } };
    return report.checks.consumer === 'ok';
  });
  return running;
}
