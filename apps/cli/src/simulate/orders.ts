import { pause, randomHex, SECOND_MS } from '@doorstep/kernel';
import { generateDeviceKey } from '@doorstep/receipt';
import { DoorstepClient, registerDevice } from '@doorstep/sdk';
import { printError, printLine, printSuccess, table } from '../terminal.js';
import { connect, type ConnectionOptions, locate } from './connection.js';
import { type Ending, playOrder, type SimulatedDriver } from './order-scenario.js';

export interface OrdersOptions extends ConnectionOptions {
  readonly rate: number;
  readonly count: number;
  readonly drivers: number;
}

/** Past this, a server that has fallen behind gets no more until it catches up. */
const MAX_UNDER_WAY = 200;

export async function play(options: OrdersOptions): Promise<void> {
  const operator = connect(options);
  const run = `sim-${randomHex(3)}`;
  const keyIds: string[] = [];
  const clientFor = async (terms: object): Promise<DoorstepClient> => {
    const { id, key } = await operator.post<{ id: string; key: string }>('/api-keys', {
      ...terms,
      name: run,
    });
    keyIds.push(id);
    return new DoorstepClient({ url: locate(options).url, key });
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
    const participants = { url: locate(options).url, operator, shop, drivers };
    await atRate(options, (number) => playOrder(participants, `${run}-${number + 1}`, number));
  } finally {
    for (const id of keyIds) await operator.delete(`/api-keys/${id}`);
  }
}

async function atRate(
  { rate, count }: OrdersOptions,
  story: (number: number) => Promise<Ending>,
): Promise<void> {
  const endings: string[] = [];
  const underWay = new Set<Promise<unknown>>();
  const interrupted = new AbortController();
  process.once('SIGINT', () => interrupted.abort());
  const startedAt = performance.now();

  for (let number = 0; number < count; number++) {
    await pause(
      Math.max(0, startedAt + (number / rate) * SECOND_MS - performance.now()),
      interrupted.signal,
    );
    if (underWay.size >= MAX_UNDER_WAY) await Promise.race(underWay);
    if (interrupted.signal.aborted) break;
    const playing: Promise<unknown> = story(number)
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
