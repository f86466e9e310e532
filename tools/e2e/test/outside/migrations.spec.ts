// Migrations that give old rows a new form.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { migrate } from '@doorstep/messaging';
import { root, scratchFolder } from './tools.js';
import { restore, withPool } from './upgrade/dumps.js';
import { loadRelease } from './upgrade/release.js';

const scratch = scratchFolder();

test("an order that 0.1.0 knew as cancelled by its seller's reason stays so, and no other", async () => {
  const { databases, migrations } = loadRelease('0.1.0');
  const url = await restore('delivery', databases.delivery, migrations, scratch);
  await withPool(url, async (pool) => {
    const cancelled = await pool.query(
      `UPDATE delivery_orders SET end_reason = 'Cancelled by the seller'
       WHERE id = (SELECT id FROM delivery_orders ORDER BY id LIMIT 1) RETURNING id`,
    );
    const folder = pathToFileURL(join(root, 'apps/delivery/prisma/migrations'));
    await migrate(pool, { schema: 'public', folder });
    const flagged = await pool.query('SELECT id FROM delivery_orders WHERE cancelled_by_seller');
    expect([flagged.rows, flagged.rowCount]).toEqual([cancelled.rows, 1]);
  });
});
