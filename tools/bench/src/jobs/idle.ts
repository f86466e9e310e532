import { pause } from '@doorstep/kernel';
import { INNER_SERVICES } from '@doorstep/messages';
import type { Bench } from '../bench.js';

const SETTLE_MS = 20_000;
const IDLE_MS = 30_000;

/** What every service and PostgreSQL use while nothing happens. The broker is not Doorstep's. */
export async function run(bench: Bench): Promise<void> {
  await bench.deploy(INNER_SERVICES);
  await pause(SETTLE_MS);
  const idle = await bench.measure('idle', () => pause(IDLE_MS).then(() => ({ count: 0 })));
  const ours = idle.usage.filter(
    ({ name }) => !name.startsWith('kafka') && name !== 'load generator',
  );
  const cpuSeconds = ours.reduce((sum, each) => sum + each.cpuSeconds, 0);
  bench.check('share of a core, idle on Kafka', cpuSeconds / idle.seconds, { atMost: 0.05 });
}
