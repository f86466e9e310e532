import { SECOND_MS } from '@doorstep/kernel';
import type { Change } from '@doorstep/messaging';
import type pg from 'pg';
import type { Db } from '../database.js';
import { raise } from '../orders/domain/timing.js';
import type { OrderChanges } from '../orders/order-changes.js';
import { lockOrders } from '../orders/order-store.js';
import type { ForecastChange } from './domain/forecasts.js';

/**
 * A forecast is no change to the order, so it has no event and leaves the version alone. An order
 * that has moved on, or is being changed, gets a fresh one from the next plan.
 */
export async function saveForecasts(
  pool: pg.Pool,
  tenantId: string,
  forecasts: readonly ForecastChange[],
): Promise<void> {
  if (forecasts.length === 0) return;
  await pool.query(
    `WITH given AS (
       SELECT given.* FROM json_to_recordset($2) AS given (id uuid, version int, eta float8, note text, alerts text[])
         JOIN delivery_orders AS own USING (id, version)
       WHERE tenant_id = $1 FOR NO KEY UPDATE OF own SKIP LOCKED
     )
     UPDATE delivery_orders AS own
     SET expected_at = to_timestamp(round(eta)), dispatch_note = note, alerts = given.alerts
     FROM given WHERE own.id = given.id`,
    [tenantId, JSON.stringify(forecasts)],
  );
}

/** Publishes the alerts that are new, unless their order has moved on since the snapshot. */
export async function raiseAlerts(
  change: Change<Db>,
  changes: OrderChanges,
  forecasts: readonly ForecastChange[],
): Promise<void> {
  const byId = new Map(forecasts.map((forecast) => [forecast.id, forecast]));
  for (const order of await lockOrders(change.db, [change.origin.tenantId], [...byId.keys()])) {
    const forecast = byId.get(order.id);
    if (forecast?.version !== order.version) continue;
    const { eta, note: dispatchNote, alerts, news } = forecast;
    const expectedAt = eta === null ? null : new Date(Math.round(eta) * SECOND_MS);
    await changes.save(
      change,
      order,
      raise({ ...order, expectedAt, dispatchNote, alerts: [...alerts] }, news, new Date()),
    );
  }
}
