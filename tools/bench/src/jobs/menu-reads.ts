import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Bench } from '../bench.js';
import { drive, LoadClient, percentile, type Run } from '../load.js';
import { MenuChain } from '../menu-chain.js';

const LOCATIONS = 500;
const ROUNDS = 3;
const LOAD = { concurrency: 32, seconds: 4 };

const pathOf = (site: number): string => `/api/v1/locations/site-${site % LOCATIONS}/menu`;

/** Whole menus of 300 items, from each of 500 locations in turn. A tenth have a price of their own. */
export async function run(bench: Bench): Promise<void> {
  const deployment = await bench.deploy(['menu-management']);
  const chain = await MenuChain.create(deployment, LOCATIONS);
  await chain.client.post(`${await chain.prepareRelease()}/publish`, {});
  for (let site = 0; site < LOCATIONS; site += 10) {
    const override = `/api/v1/locations/site-${site}/overrides/${chain.itemIds[site / 10] ?? ''}`;
    await chain.client.send('PUT', override, '{"price":"13.50"}');
  }

  const body = await chain.client.send('GET', pathOf(1));
  const folder = mkdtempSync(join(tmpdir(), 'doorstep-menu-'));
  writeFileSync(join(folder, 'menu.json'), body);
  const baseline = await bench.startBaseline('same-bytes', {
    BODY_FILE: join(folder, 'menu.json'),
  });
  rmSync(folder, { recursive: true });
  console.log(`a menu is ${body.length.toLocaleString('en')} bytes`);

  const readFrom = (client: LoadClient): Promise<Run> =>
    drive(LOAD, async (number) => {
      const length = await client.sizeOf(pathOf(number));
      if (length !== body.length) throw new Error(`${pathOf(number)} gave ${length} bytes`);
    });
  // A principal is short-lived, so each run gets a new one.
  const read = (url: string): Promise<Run> =>
    readFrom(
      new LoadClient(
        url,
        deployment.principalHeader('menu-management', { tenantId: chain.tenantId }),
      ),
    );
  const service = deployment.service('menu-management').url;
  await read(baseline);
  await read(service);

  const ratios: number[] = [];
  for (let round = 0; round < ROUNDS; round++) {
    const bare = await bench.measure('bare server', () => read(baseline));
    const menus = await bench.measure('menu reads', () => read(service));
    ratios.push(menus.perSecond / bare.perSecond);
  }
  await bench.measure('menu reads through the gateway', () => readFrom(chain.client));
  bench.check('menu reads over the bare server, median', percentile(ratios, 50), { atLeast: 0.5 });
}
