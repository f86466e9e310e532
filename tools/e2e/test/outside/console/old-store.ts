/**
 * Runs in the driver's page. Cuts its store down to the fields of 0.1.0, and queues the first
 * order's departure as that version did.
 */
export async function storeAsFirstRelease() {
  const ORDER_FIELDS = `id order_id status driver_id location_id customer destination missing
    last_position eta requires_proof proof_event_id override_reason signature kind pickup_id
    directions_url invoice requires_signature recipient_name signed shortfalls at_counter retired_at
    tip issues flagged reason requested_at created_at paid_online_at assigned_at dispatched_at
    arrived_at delivered_at paid_at ended_at`;
  const only = (record, fields) =>
    Object.fromEntries(fields.split(/\s+/).map((field) => [field, record[field]]));
  const result = (request) =>
    new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
  const db = await result(globalThis.indexedDB.open('doorstep-driver'));
  const both = db.transaction(['facts', 'queue'], 'readwrite');
  const facts = await result(both.objectStore('facts').get('facts'));
  const orders = facts.work.delivery_orders.map((order) => only(order, ORDER_FIELDS));
  const work = {
    ...only(facts.work, 'server_time driver runs cancelled_orders messages'),
    delivery_orders: orders,
  };
  const [{ id }] = orders;
  const progress = { [id]: 'left' };
  both
    .objectStore('facts')
    .put({ ...only(facts, 'device kits counter offsetMs'), work, progress }, 'facts');
  const operation = {
    id: 'old-1',
    type: 'dispatch',
    delivery_order_id: id,
    occurred_at: new Date().toISOString(),
  };
  both
    .objectStore('queue')
    .put({ kind: 'operation', operation, id: 'old', label: 'departure', deliveryOrderId: id });
  await new Promise((resolve) => (both.oncomplete = resolve));
}
