import { Counter, Gauge, Histogram, Registry } from 'prom-client';

type Labels = Readonly<Record<string, string>>;
type Reading = number | readonly (readonly [labels: Labels, value: number])[];

/** A service's Prometheus metrics. Every name gets `doorstep_` before it. */
export class Metrics {
  readonly registry = new Registry();

  constructor(service: string) {
    this.registry.setDefaultLabels({ service });
  }

  counter(name: string, help: string, labelNames: readonly string[] = []): Counter {
    return new Counter({ ...this.describe(name, help), labelNames });
  }

  histogram(
    name: string,
    help: string,
    options: { buckets: number[]; labelNames?: readonly string[] },
  ): Histogram {
    return new Histogram({ ...this.describe(name, help), ...options });
  }

  /** Read at each scrape. While `read` fails the gauge is absent, which is truer than stale. */
  gauge(
    name: string,
    help: string,
    options: { read: () => Promise<Reading>; labelNames?: readonly string[] },
  ): void {
    const { read, labelNames = [] } = options;
    new Gauge({
      ...this.describe(name, help),
      labelNames,
      async collect() {
        const reading = await read().catch(() => []);
        this.reset();
        if (labelNames.length === 0) this.remove();
        const values = typeof reading === 'number' ? [[{}, reading] as const] : reading;
        for (const [labels, value] of values) this.set(labels, value);
      },
    });
  }

  private describe(
    name: string,
    help: string,
  ): { name: string; help: string; registers: Registry[] } {
    return { name: `doorstep_${name}`, help, registers: [this.registry] };
  }
}
