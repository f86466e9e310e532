import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { freePort, isListening, LOOPBACK, Supervised } from '@doorstep/local';
import type { InnerService, ServiceName } from '@doorstep/messages';
import { openPool } from '@doorstep/messaging';
import { createEventLog, Deployment } from '@doorstep/testing';
import type pg from 'pg';
import { percentile, type Run } from './load.js';
import { type Usage, watchUsage } from './usage.js';

export interface Measurement extends Run {
  readonly seconds: number;
  readonly perSecond: number;
  readonly p50Ms: number;
  readonly p99Ms: number;
  readonly usage: readonly Usage[];
}

type Target = { readonly atLeast: number } | { readonly atMost: number };

const figure = (value: number): string =>
  (value >= 100 ? Math.round(value) : Number(value.toPrecision(3))).toLocaleString('en');

/** What a benchmark works with. Whatever it starts here is stopped after it. */
export class Bench {
  readonly outcomes: boolean[] = [];
  private readonly deployments: Deployment[] = [];
  private readonly baselines: Supervised[] = [];
  private readonly pools: pg.Pool[] = [];

  constructor(
    readonly scratch: string,
    private readonly servers: readonly Supervised[],
  ) {}

  /** The gateway and these services, on Kafka. */
  async deploy(
    services: readonly InnerService[],
    settings: Record<string, string> = {},
  ): Promise<Deployment> {
    const deployment = await Deployment.start(services, await createEventLog('kafka'), settings);
    this.deployments.push(deployment);
    return deployment;
  }

  databaseOf(deployment: Deployment, name: ServiceName): pg.Pool {
    return this.connect(deployment.service(name).settings.DATABASE_URL ?? '');
  }

  connect(databaseUrl: string): pg.Pool {
    const pool = openPool(databaseUrl);
    this.pools.push(pool);
    return pool;
  }

  /** Starts `baselines/NAME.ts` as a process, which listens on `PORT` once it is ready. */
  async startBaseline(name: string, settings: Record<string, string> = {}): Promise<string> {
    const port = await freePort();
    const baseline = new Supervised({
      name: 'baseline',
      command: process.execPath,
      args: [fileURLToPath(new URL(`baselines/${name}.js`, import.meta.url))],
      env: { ...settings, PORT: String(port) },
      logFile: join(this.scratch, `baseline-${name}.log`),
    });
    this.baselines.push(baseline);
    await baseline.ready(() => isListening(port));
    return `http://${LOOPBACK}:${port}`;
  }

  /** Times `work`, and prints its rate and latencies with what each busy process used. */
  async measure(label: string, work: () => Promise<Run>): Promise<Measurement> {
    const services = this.deployments.flatMap((each) => [...each.services.values()]);
    const children = [...services.map((s) => s.process), ...this.baselines, ...this.servers];
    const stopWatching = watchUsage(children);
    const startedAt = performance.now();
    const run = await work();
    const seconds = (performance.now() - startedAt) / 1000;
    const usage = stopWatching();

    const perSecond = run.count / seconds;
    const [p50Ms, p99Ms] = [percentile(run.latenciesMs, 50), percentile(run.latenciesMs, 99)];
    const latency = run.latenciesMs ? `, p50 ${figure(p50Ms)} ms, p99 ${figure(p99Ms)} ms` : '';
    console.log(`${label}: ${figure(perSecond)}/s over ${figure(seconds)} s${latency}`);
    const busy = usage.filter(({ cpuSeconds }) => cpuSeconds >= 0.01 * seconds);
    for (const { name, cpuSeconds, peakMegabytes } of busy) {
      const each = run.count > 0 ? ` (${figure((cpuSeconds / run.count) * 1e6)} µs each)` : '';
      console.log(
        `    ${name}: ${figure(cpuSeconds)} s of CPU${each}, ${figure(peakMegabytes)} MB`,
      );
    }
    return { ...run, seconds, perSecond, p50Ms, p99Ms, usage };
  }

  /** Holds a figure against its target. A miss makes the run exit with 1. */
  check(what: string, value: number, target: Target): void {
    const [met, bound] =
      'atLeast' in target
        ? [value >= target.atLeast, `at least ${figure(target.atLeast)}`]
        : [value <= target.atMost, `at most ${figure(target.atMost)}`];
    this.outcomes.push(met);
    console.log(`${met ? 'MET   ' : 'MISSED'} ${what}: ${figure(value)} (${bound})`);
  }

  /** Stops what was started so far, so that it takes nothing from the next measurement. */
  async close(): Promise<void> {
    await Promise.all(this.pools.splice(0).map((pool) => pool.end()));
    const running = [...this.deployments.splice(0), ...this.baselines.splice(0)];
    await Promise.all(running.map((each) => each.stop()));
  }
}
