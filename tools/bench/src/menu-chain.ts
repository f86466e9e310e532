import type { Deployment } from '@doorstep/testing';
import { ok } from '@doorstep/testing';
import { LoadClient } from './load.js';

const ITEMS = 300;
const ZONES = ['America/New_York', 'America/Chicago', 'America/Denver', 'America/Los_Angeles'];
const CATEGORIES = ['appetizer', 'entree', 'side', 'dessert', 'beverage', 'special'];

const csv = (header: string, count: number, line: (at: number) => string): string =>
  [header, ...Array.from({ length: count }, (_, at) => line(at))].join('\n');

/** A tenant with 300 items and the locations `site-0` and on. */
export class MenuChain {
  private constructor(
    readonly tenantId: string,
    readonly client: LoadClient,
    readonly itemIds: readonly string[],
  ) {}

  static async create(deployment: Deployment, locations: number): Promise<MenuChain> {
    const terms = { name: `${locations} locations`, rate_limit_per_minute: 0 };
    const admin = deployment.api(deployment.adminKey);
    const tenant = (await ok(admin.post('/tenants', terms))) as Deployment['tenant'];
    const client = new LoadClient(deployment.url, {
      authorization: `Bearer ${tenant.operator_key}`,
    });
    const sites = csv(
      'id,name,time_zone',
      locations,
      (at) => `site-${at},Site,${ZONES[at % 4] ?? ''}`,
    );
    await client.send('POST', '/api/v1/locations/import', sites);
    const dishes = csv('name,category,description,price,cost,allergens', ITEMS, (at) => {
      const description = 'Smoked overnight over oak and served with pickles';
      return `Dish ${at},${CATEGORIES[at % 6] ?? ''},${description},12.50,4,wheat;milk`;
    });
    const report = await client.send('POST', '/api/v1/menu/items/import', dishes);
    const { rows } = JSON.parse(report.toString()) as { rows: { id: string }[] };
    return new MenuChain(
      tenant.id,
      client,
      rows.map(({ id }) => id),
    );
  }

  /** Finalizes a release of every item, and gives its path. */
  async prepareRelease(): Promise<string> {
    const terms = { name: 'Release', effective_date: '2020-01-01' };
    const { id } = await this.client.post<{ id: string }>('/api/v1/menu/releases', terms);
    const path = `/api/v1/menu/releases/${id}`;
    const items = this.itemIds.map((item_id) => ({ item_id, action: 'add' }));
    await this.client.post(`${path}/items/batch`, { items });
    await this.client.post(`${path}/finalize`, {});
    return path;
  }
}
