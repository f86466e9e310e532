import { cp, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { newId } from '@doorstep/kernel';
import { MESSAGING_MIGRATIONS, migrate, openPool } from '@doorstep/messaging';
import { createDatabase, ok, TestService } from '@doorstep/testing';
import { delivery } from '../src/delivery.module.js';

test('an order that 0.1.0 stored at 0,0 loses that position, and is found by a search', async () => {
  const DATABASE_URL = await createDatabase();
  const [pool, tenantId] = [openPool(DATABASE_URL), newId()];
  const [all, released] = [
    new URL('../prisma/migrations', import.meta.url),
    await mkdtemp(join(tmpdir(), 'migrations-')),
  ];
  await cp(all, released, { recursive: true, filter: (path) => !(parseInt(basename(path)) > 2) });
  await migrate(pool, MESSAGING_MIGRATIONS, { schema: 'public', folder: pathToFileURL(released) });
  await rm(released, { recursive: true });
  await pool.query(
    `INSERT INTO delivery_orders (id, tenant_id, order_id, version, status, customer_name, customer_phone,
       street, city, latitude, longitude, last_latitude, last_longitude, last_seen_at, arrived_at,
       created_at, requires_proof, past_driver_ids, issues, flagged)
     SELECT gen_random_uuid(), $1, number, 1, (enum_range(NULL::delivery_status))[1], name, phone,
       '1 Sample Street', 'Quito', 0, east, 0, east, now(), now(), now(), false, '{}', '[]', false
     FROM (VALUES ('nowhere', 'José', '+1 (816) 555-0142', 0), ('equator', 'Sample', '555 0100', -78.5))
       AS given (number, name, phone, east)`,
    [tenantId],
  );
  await pool.end();

  const service = await TestService.start(delivery, { DATABASE_URL });
  try {
    const { rows } = await service.pool.query(
      `SELECT order_id, longitude, last_longitude, arrived_at IS NOT NULL AS arrived
       FROM delivery_orders ORDER BY order_id`,
    );
    expect(rows).toEqual([
      { order_id: 'equator', longitude: -78.5, last_longitude: -78.5, arrived: true },
      { order_id: 'nowhere', longitude: null, last_longitude: null, arrived: false },
    ]);
    for (const search of ['jose', '8165550142']) {
      const { data } = await ok(
        service.as('operator', { tenantId }).get(`/delivery-orders?search=${search}`),
      );
      expect(data).toMatchObject([
        { order_id: 'nowhere', customer: { phone_dialable: '+18165550142' } },
      ]);
    }
  } finally {
    await service.stop();
  }
});
