import { within } from '@doorstep/kernel';
import { z } from 'zod';

export const healthReport = z.object({
  status: z
    .enum(['ok', 'degraded', 'down'])
    .describe('A degraded service takes requests, and catches up on the rest later'),
  checks: z.record(z.string(), z.enum(['ok', 'failing'])),
});
export type HealthReport = z.output<typeof healthReport>;

/** A check that takes longer fails, so that the report comes before a probe gives up at 3 s. */
const CHECK_LIMIT_MS = 2500;

interface Check {
  readonly name: string;
  readonly vital: boolean;
  readonly passes: () => boolean | Promise<boolean>;
}

/** Anyone may read the report, so it names what is failing and leaves the cause to the log. */
export class Health {
  private readonly checks: Check[] = [];

  /** A failing check makes the service `degraded`, or `down` if the check is vital. */
  watch(name: string, passes: Check['passes'], { vital = false } = {}): void {
    this.checks.push({ name, passes, vital });
  }

  async report(): Promise<HealthReport> {
    const outcomes = await Promise.all(
      this.checks.map(async ({ name, vital, passes }) => {
        const passed = await within(CHECK_LIMIT_MS, Promise.resolve().then(passes)).catch(
          () => false,
        );
        return { name, vital, passed };
      }),
    );
    const failing = outcomes.filter((outcome) => !outcome.passed);
    return {
      status: failing.some(({ vital }) => vital) ? 'down' : failing.length > 0 ? 'degraded' : 'ok',
      checks: Object.fromEntries(
        outcomes.map(({ name, passed }) => [name, passed ? 'ok' : 'failing']),
      ),
    };
  }
}
