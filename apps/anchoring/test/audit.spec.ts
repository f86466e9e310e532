import { newId } from '@doorstep/kernel';
import {
  deliveryCancelled,
  locationRecorded,
  paymentRecorded,
  proofVerified,
} from '@doorstep/messages';
import { verifyReceipt } from '@doorstep/receipt';
import { ANVIL_CHAIN_ID, dumpDatabase, ok, outcome, waitFor } from '@doorstep/testing';
import { anchored, logKey, registry, rowsOf, service, start } from './anchoring-rig.js';

const at = new Date('2026-03-01T18:30:00Z');
const order = (order_id) => ({
  delivery_order_id: newId(),
  order_id,
  version: 3,
  status: 'cancelled',
  driver_id: 'north',
});
const search = async (query, as = service.as('auditor')) =>
  (await ok(as.get(`/audit?${query}`))).data;

test('a change gives one entry, with who, when and why but no free text, and it has a receipt', async () => {
  await start();
  const about = order('A-1');
  const envelope = {
    event_id: newId(),
    correlation_id: 'c-1',
    actor: { role: 'operator', id: 'key-1' },
  };
  const cancelled = deliveryCancelled.of({ ...about, reason: 'Ring 555 0100 first' }, at);
  await service.publish([cancelled, cancelled], envelope);
  await service.publish(locationRecorded.of({ ...about, points: [] }, at));
  await service.settled();

  expect(await search('')).toEqual([
    {
      record_type: 'audit_entry',
      id: envelope.event_id,
      tenant_id: service.tenantId,
      event_type: 'delivery.cancelled',
      rule: 'delivery.cancelled',
      source: 'delivery',
      actor: { role: 'operator', id: 'key-1' },
      occurred_at: at.toISOString(),
      correlation_id: 'c-1',
      subjects: { delivery_order_id: about.delivery_order_id, order_id: 'A-1', driver_id: 'north' },
      details: { status: 'cancelled', version: 3 },
      salt: expect.stringMatching(/^[0-9a-f]{32}$/),
    },
  ]);
  expect(await dumpDatabase(service.pool)).not.toContain('555 0100');
  await expect(rowsOf('DELETE FROM audit_entries')).rejects.toThrow('append-only');

  const path = `/audit/${envelope.event_id}/receipt`;
  const receipt = await waitFor('the receipt', () =>
    service
      .as('auditor')
      .get(path)
      .then(({ status, body }) => status === 200 && body),
  );
  const witness = {
    chainId: ANVIL_CHAIN_ID,
    contract: registry.address,
    checkpointSize: (root) => registry.checkpointSize(root),
  };
  const failed = async (document) =>
    (await verifyReceipt(document, { logKey, witness })).checks
      .filter((c) => c.status !== 'passed')
      .map((c) => c.name);
  expect(await failed(receipt)).toEqual([]);
  receipt.record.actor.id = 'key-2';
  expect(await failed(receipt)).toEqual(['log_inclusion', 'chain']);

  const stranger = service.as('auditor', { tenantId: newId() });
  expect([await outcome(stranger.get(path)), await search('', stranger)]).toEqual([
    [404, 'audit.not_found'],
    [],
  ]);
  expect(await outcome(service.as('partner').get('/audit'))).toEqual([403, 'forbidden']);
});

test('entries are found by any id, in order, and exported whole with text kept as text', async () => {
  await start();
  const orders = Array.from({ length: 1200 }, (_, n) => order(n % 400 === 0 ? 'A-1' : `B-${n}`));
  await service.publish(orders.map((each) => paymentRecorded.of({ ...each, tip: '1.50' }, at)));
  const later = {
    ...paymentRecorded.of(order('A-1'), new Date()),
    type: 'delivery.of_a_later_version',
  };
  await service.publish(
    { ...later, payload: { recipient_id: 'r-1', rule: 'consent.revoked', note: 'text' } },
    { correlation_id: '=SUM(A1)' },
  );
  await service.settled();

  const wanted = [0, 400, 800].map((n) => orders[n].delivery_order_id);
  const idsOf = (entries) => entries.map(({ subjects }) => subjects.delivery_order_id);
  expect(idsOf(await search('order_id=A-1'))).toEqual(wanted);
  expect(idsOf(await search('subject_id=A-1&order=newest&limit=2'))).toEqual([
    wanted[2],
    wanted[1],
  ]);
  expect((await search('order_id=A-1'))[0].details).toMatchObject({ tip: '1.50' });
  for (const query of [
    'recipient_id=r-1',
    'correlation_id==SUM(A1)',
    'from=2026-03-02T00:00:00Z',
  ]) {
    expect(await search(query)).toMatchObject([{ rule: 'consent.revoked', details: {} }]);
  }

  const csv = (await ok(service.as('auditor').get('/audit/export'))).trim().split('\r\n');
  expect([csv.length, csv.at(-1)]).toEqual([1202, expect.stringContaining(",'=SUM(A1),")]);
  const response = await service.as('auditor').get('/audit/export?format=ndjson&order_id=A-1');
  expect(
    idsOf(
      response.body
        .trim()
        .split('\n')
        .map((line) => JSON.parse(line)),
    ),
  ).toEqual(wanted);
});

test("a record's own hash is logged and audited once, however many events name it", async () => {
  await start();
  const record_hash = 'ab'.repeat(32);
  await service.publish(
    [1, 2].map(() => proofVerified.of({ session_id: newId(), record_hash }, at)),
  );
  await anchored(record_hash);
  expect(await rowsOf('SELECT count(*)::int FROM entries')).toEqual([{ count: 2 }]);
});
