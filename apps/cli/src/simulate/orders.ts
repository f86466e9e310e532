import { pause, randomHex, SECOND_MS } from '@doorstep/kernel';
import { generateDeviceKey } from '@doorstep/receipt';
import { DoorstepClient, registerDevice } from '@doorstep/sdk';
import { printError, printLine, printSuccess, table } from '../terminal.js';
import { connect, type ConnectionOptions, locate } from './connection.js';
import { playOrder } from './order-scenario.js';
import { type Script, scriptOf, type SimulatedDriver } from './participants.js';
import type { Mode } from './rush/dispatch.js';
import { findRestaurants } from './rush/restaurants.js';
import { Rush } from './rush/rush.js';

export interface OrdersOptions extends ConnectionOptions {
  readonly rate: number;
  readonly count: number;
  readonly drivers: number;
  readonly mode?: Mode;
  readonly allDelivered?: boolean;
}

/** Past this, a server that has fallen behind gets no more until it catches up. */
const MAX_UNDER_WAY = 200;
/** How far the gap between a rush's orders swings around its mean. */
const WAVE = 0.6;

export async function play(options: OrdersOptions): Promise<void> {
  const { mode: modeBefore } = await connect(options).call('GET /dispatch-policy');
  // Now that the server has answered, it is worth waiting for if it restarts.
  const operator = new DoorstepClient(locate(options));
  const { mode = modeBefore } = options;
  const restaurants = await findRestaurants(operator, options.drivers);
  if (restaurants.length === 0 && mode !== 'manual') {
    throw new Error(
      `A rush in ${mode} mode needs a restaurant with delivery zones. Set some, or give --mode manual.`,
    );
  }
  const setMode = async (to: Mode): Promise<unknown> =>
    mode !== modeBefore && operator.call('PUT /dispatch-policy', { body: { mode: to } });
  const interrupted = new AbortController();
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => interrupted.abort());

  const run = `sim-${randomHex(3)}`;
  const keyIds: string[] = [];
  const clientFor = async (terms: object): Promise<DoorstepClient> => {
    const { id, key } = await operator.post<{ id: string; key: string }>('/api-keys', {
      ...terms,
      name: run,
    });
    keyIds.push(id);
    return new DoorstepClient({ url: operator.url, key });
  };
  try {
    const shop = await clientFor({ role: 'partner' });
    const drivers: SimulatedDriver[] = [];
    for (let number = 1; number <= options.drivers; number++) {
      const device = { driverId: `${run}-driver-${number}`, key: generateDeviceKey() };
      await operator.post('/drivers', { id: device.driverId, name: `Simulated driver ${number}` });
      const client = await clientFor({ role: 'driver', subject: device.driverId });
      await registerDevice(client, device);
      drivers.push({ device, client, counter: 0 });
    }
    await setMode(mode);
    const participants = { operator, shop, drivers };
    const pace = { ...options, run, interrupted: interrupted.signal };
    if (restaurants.length === 0) {
      await atRate({ ...pace, wave: 0 }, (script) => playOrder(participants, script));
    } else {
      const rush = new Rush(participants, restaurants, mode, interrupted.signal);
      printLine(`A rush at ${restaurants.map(({ id }) => id).join(', ')}, in ${mode} mode`);
      await rush.duringShifts(() => atRate({ ...pace, wave: WAVE }, (script) => rush.play(script)));
    }
  } finally {
    await setMode(modeBefore);
    for (const id of keyIds) await operator.delete(`/api-keys/${id}`);
  }
}

async function atRate(
  pace: OrdersOptions & { run: string; wave: number; interrupted: AbortSignal },
  story: (script: Script) => Promise<string>,
): Promise<void> {
  const { rate, count, run, wave, interrupted, allDelivered } = pace;
  const endings: string[] = [];
  const underWay = new Set<Promise<unknown>>();
  const startedAt = performance.now();

  for (let number = 0; number < count; number++) {
    // Orders come closest together in the middle, and the whole takes as long as at an even rate.
    const turn = number + (wave * count * Math.sin((2 * Math.PI * number) / count)) / (2 * Math.PI);
    await pause(
      Math.max(0, startedAt + (turn / rate) * SECOND_MS - performance.now()),
      interrupted,
    );
    if (underWay.size >= MAX_UNDER_WAY) await Promise.race(underWay);
    if (interrupted.aborted) break;
    const playing: Promise<unknown> = story(scriptOf(run, number, allDelivered))
      .then(
        (ending) => {
          endings.push(ending);
          printSuccess(`Order ${number + 1}: ${ending}`);
        },
        (error: unknown) => {
          endings.push('went wrong');
          printError(`Order ${number + 1} went wrong: ${String(error)}`);
          process.exitCode = 1;
        },
      )
      .finally(() => underWay.delete(playing));
    underWay.add(playing);
  }
  await Promise.all(underWay);

  const seconds = (performance.now() - startedAt) / SECOND_MS;
  printLine(`\n${endings.length} orders in ${seconds.toFixed(1)} s`);
  table(
    [...Map.groupBy(endings, (ending) => ending)].map(([ending, all]) => [
      ending,
      String(all.length),
    ]),
  );
}
