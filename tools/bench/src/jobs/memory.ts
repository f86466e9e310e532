import { INNER_SERVICES } from '@doorstep/messages';
import { untilDrained } from '../backlog.js';
import type { Bench, Measurement } from '../bench.js';
import { drive } from '../load.js';
import { everyKindOfWork } from '../mixed-work.js';

const LANES_EACH = 4;
const SECONDS = { warmUp: 30, short: 12, long: 120 };
const ALONE = { concurrency: 16, seconds: 4 };
const MAX_MEGABYTES = 300;
/** Flat: the peak in the long run is at most a tenth above the peak in the short run before it. */
const MAX_GROWTH = 1.1;

/** Every service at once, as fast as the machine goes. Memory is the resident set. */
export async function run(bench: Bench): Promise<void> {
  // The providers are on loopback, and their drivers read the customers' codes.
  const settings = { WEBHOOKS_ALLOW_PRIVATE: 'true', NOTIFICATIONS_READABLE: 'true' };
  const deployment = await bench.deploy(INNER_SERVICES, settings);
  await using cleanUp = new AsyncDisposableStack();
  const kinds = Object.entries(await everyKindOfWork(deployment, cleanUp));

  const load = (label: string, seconds: number): Promise<Measurement> =>
    bench.measure(label, async () => {
      const latencies = await Promise.all(
        kinds.map(async ([name, step]) => {
          const { count, latenciesMs = [] } = await drive(
            { concurrency: LANES_EACH, seconds },
            step,
          );
          console.log(`${name}: ${count.toLocaleString('en')}`);
          return latenciesMs;
        }),
      );
      const latenciesMs = latencies.flat();
      return { count: latenciesMs.length, latenciesMs };
    });

  await load('warm-up', SECONDS.warmUp);
  const short = await load('short run', SECONDS.short);
  const long = await load('long run', SECONDS.long);
  await untilDrained(deployment);

  // While all is warm: what each kind costs by itself, with its events handled. Sizing rests on it.
  const runs = [short, long];
  for (const [name, step] of kinds) {
    const alone = await bench.measure(`${name} alone`, async () => {
      const done = await drive(ALONE, step);
      await untilDrained(deployment);
      return done;
    });
    runs.push(alone);
  }

  for (const service of deployment.services.keys()) {
    const peakIn = ({ usage }: Measurement): number =>
      usage.find(({ name }) => name === service)?.peakMegabytes ?? NaN;
    bench.check(`${service}: MB`, Math.max(...runs.map(peakIn)), { atMost: MAX_MEGABYTES });
    bench.check(`${service}: long over short`, peakIn(long) / peakIn(short), {
      atMost: MAX_GROWTH,
    });
  }
}
