import { DAY_MS, newId, randomHex } from '@doorstep/kernel';
import { ok, outcome } from '@doorstep/testing';
import jpeg from 'jpeg-js';
import { minute, operation, useFleet } from './fleet.js';

const fleet = useFleet();
const SIGNED = {
  recipient_name: 'Sample Recipient',
  signature_strokes: [
    [
      [0, 7],
      [300, 7],
    ],
  ],
};
const invoiced = (more = {}) => ({
  requires_signature: true,
  invoice: {
    number: randomHex(4),
    lines: [{ quantity: '0.3', price: '0.1255' }, { quantity: -2 }],
  },
  ...more,
});
const outcomes = (results) => results.map((result) => result.code ?? result.outcome);
const receiptCount = async () =>
  (await fleet.service.published('notifications.private')).filter(
    (event) => event.event_type === 'seller_receipt.requested',
  ).length;

test('a required signature and the lines are checked, and shortfalls are exact', async () => {
  const order = await fleet.inTransit(invoiced());
  const confirm = (body) => fleet.command(order, 'confirm', body, fleet.driver('north'));
  const counting = (line, quantity) => outcome(confirm({ ...SIGNED, lines: [{ line, quantity }] }));
  expect(await outcome(confirm({ recipient_name: 'A' }))).toEqual([
    409,
    'delivery.signature_required',
  ]);
  expect(await counting(3, 1)).toEqual([400, 'delivery.unknown_line']);
  expect(await counting(2, 3)).toEqual([400, 'delivery.line_exceeded']);
  expect(await counting(1, -1)).toEqual([400, 'invalid_request']);
  const lines = [
    { line: 2, quantity: 2 },
    { line: 1, quantity: 0.1 },
  ];
  expect(await ok(confirm({ ...SIGNED, lines }))).toMatchObject({
    signed: true,
    recipient_name: 'Sample Recipient',
    shortfalls: [{ line: 1, quantity: '0.1', short_by: '0.2' }],
  });
  expect(JSON.stringify(await fleet.eventsOf(order))).not.toContain('Sample Recipient');
});

test('a signature from an offline pickup is recalled by invoice or customer, as a JPEG', async () => {
  const customer = { id: randomHex(4), name: 'Sample Customer', phone: '555 0100' };
  const order = await fleet.assigned(invoiced({ kind: 'pickup', customer }));
  expect(outcomes(await fleet.sync([operation(order, 'confirm', 9, SIGNED)]))).toEqual([
    'operation.waiting',
  ]);
  await fleet.sync([operation(order, 'dispatch', 1)]);
  for (const query of [`invoice=${order.invoice.number}`, `customer_id=${customer.id}`]) {
    const { data } = await ok(fleet.operator.get(`/signatures?${query}`));
    expect(data).toMatchObject([{ delivery_order_id: order.id, delivered_at: minute(9) }]);
  }
  const image = await fetch(`${fleet.service.url}/api/v1/delivery-orders/${order.id}/signature`, {
    headers: fleet.operator.credentials(),
  });
  const { data, width, height } = jpeg.decode(await image.arrayBuffer());
  const isInk = (row) => data[4 * (row * width + width / 2)] < 100;
  expect([isInk(height / 2), isInk(height / 4)]).toEqual([true, false]);
});

test('a signature that follows the proof is kept, and is never written over', async () => {
  const order = await fleet.inTransit(invoiced());
  await fleet.prove(order, 'north');
  const sent = [SIGNED, SIGNED, { ...SIGNED, recipient_name: 'Another' }];
  expect(
    outcomes(await fleet.sync(sent.map((data, n) => operation(order, 'confirm', n, data)))),
  ).toEqual(['applied', 'applied', 'delivery.wrong_status']);
  expect(await fleet.reread(order)).toMatchObject({
    signed: true,
    recipient_name: 'Sample Recipient',
    flagged: true,
  });
});

test.each([
  ['a name', { recipient_name: 'Another' }],
  ['strokes', { signature_strokes: SIGNED.signature_strokes }],
  ['short lines', { lines: [{ line: 1, quantity: 0 }] }],
])('after a proof, %s alone cannot stand in for a required signature', async (_, part) => {
  const order = await fleet.inTransit(invoiced());
  await fleet.prove(order, 'north');
  const before = await receiptCount();
  const results = [
    ...(await fleet.sync([operation(order, 'confirm', 8, part)])),
    (await fleet.command(order, 'confirm', part, fleet.driver('north'))).body,
    ...(await fleet.sync([operation(order, 'confirm', 9, SIGNED)])),
  ];
  expect(outcomes(results)).toEqual([
    'delivery.signature_required',
    'delivery.signature_required',
    'applied',
  ]);
  expect(await fleet.reread(order)).toMatchObject({
    signed: true,
    recipient_name: 'Sample Recipient',
  });
  expect(await receiptCount()).toBe(before + 1);
});

test('an operator can waive a signature that never follows the proof, which frees the receipt', async () => {
  const order = await fleet.inTransit(invoiced());
  await fleet.prove(order, 'north');
  const [before, waiver] = [await receiptCount(), { override_reason: 'Lost phone' }];
  expect(await ok(fleet.command(order, 'confirm', waiver))).toMatchObject(waiver);
  expect(await receiptCount()).toBe(before + 1);
  expect((await fleet.command(order, 'confirm', waiver)).status).toBe(409);
  await fleet.sync([operation(order, 'confirm', 9, SIGNED)]);
  expect(await fleet.reread(order)).toMatchObject({ ...waiver, signed: true });
  expect(await receiptCount()).toBe(before + 2);
});

test("a scanned invoice is confirmed once, and never takes another driver's order", async () => {
  const scan = (invoice) => operation({}, 'one_off', 5, { ...SIGNED, invoice, branch_id: '7' });
  const own = await fleet.assigned({ order_id: '7-own' });
  await fleet.assigned({ order_id: '7-other' });
  const first = scan('007');
  expect(outcomes(await fleet.sync([first, scan('own'), first, scan('007')]))).toEqual([
    'applied',
    'applied',
    'duplicate',
    'delivery.already_delivered',
  ]);
  expect(outcomes(await fleet.sync([first]))).toEqual(['duplicate']);
  expect(outcomes(await fleet.sync([scan('other')], 'south'))).toEqual(['delivery.already_open']);
  expect((await fleet.reread(own)).status).toBe('delivered');
  const { data } = await ok(fleet.operator.get('/delivery-orders?order_id=7-007'));
  expect(data).toMatchObject([{ status: 'delivered', driver_id: 'north', signed: true }]);
  const online = await ok(
    fleet.driver('south').post('/drivers/south/one-off-invoices', { invoice: '8' }),
  );
  expect(online).toMatchObject({ order_id: '8', status: 'delivered', driver_id: 'south' });
});

test('a cancelled order stays in the download until its driver retires it', async () => {
  const order = await fleet.assigned();
  await ok(fleet.command(order, 'cancel', { reason: 'Closed' }));
  const download = () => ok(fleet.driver('north').get('/drivers/north/sync'));
  const before = await download();
  expect(before.cancelled_orders.map(({ id }) => id)).toEqual([order.id]);
  expect(before.messages.at(-1)).toMatchObject({
    kind: 'work_cancelled',
    delivery_order_id: order.id,
  });
  expect(outcomes(await fleet.sync([operation(order, 'retire', 3)]))).toEqual(['applied']);
  expect((await download()).cancelled_orders).toEqual([]);
  expect(await fleet.reread(order)).toMatchObject({ retired_at: minute(3), flagged: false });
});

test('figures merge overlapping trips, and their extract keeps a formula as text', async () => {
  await ok(fleet.operator.post('/drivers', { id: 'east', name: 'east' }));
  // An evening that is over, and in Tokyo is the next day's early morning.
  const eveningMs = new Date().setUTCHours(18, 0, 0, 0) - 2 * DAY_MS;
  const minute = (n) => new Date(eveningMs + n * 60_000).toISOString();
  const at = (n, sent) => ({ ...sent, occurred_at: minute(n) });
  const trips = [
    [10, 20, 'confirm'],
    [10, 40, 'confirm'],
    [45, 55, 'fail'],
  ];
  for (const [left, ended, type] of trips) {
    const order = await fleet.create({
      location_id: '=1+1',
      invoice: { number: '1', ordered_at: minute(0) },
    });
    await ok(fleet.command(order, 'assign', { driver_id: 'east' }));
    await fleet.sync([at(ended, operation(order, type, 0, { reason: 'Closed' }))], 'east');
    await fleet.sync([at(left, operation(order, 'dispatch', 0))], 'east');
  }
  const figures = {
    delivered: 2,
    failed: 1,
    short: 0,
    mean_processing_seconds: 1300,
    median_processing_seconds: 600,
    mean_delivery_seconds: 1200,
    median_delivery_seconds: 1200,
    p90_delivery_seconds: 1680,
    road_seconds: 2400,
    deliveries_per_hour: 3,
  };
  const keys = {
    driver: 'east',
    branch: '=1+1',
    customer: null,
    day: minute(24 * 60).slice(0, 10),
  };
  const inTokyo = fleet.service.as('auditor', { timeZone: 'Asia/Tokyo' });
  for (const [by, key] of Object.entries(keys)) {
    expect((await ok(inTokyo.get(`/figures?by=${by}&driver_id=east`))).data).toEqual([
      { key, ...figures },
    ]);
  }
  const csv = async (query) =>
    (await ok(inTokyo.get(`/figures/extract?driver_id=east&${query}`))).trim().split('\r\n');
  expect((await csv('by=branch'))[1]).toBe(`'=1+1,${Object.values(figures).join()}`);
  expect((await csv(`from=${minute(21)}`)).map((row) => row.split(',').slice(4, 6))).toEqual([
    ['branch_id', 'status'],
    ["'=1+1", 'delivered'],
    ["'=1+1", 'failed'],
  ]);
  const first = await ok(inTokyo.get('/figures?by=branch&limit=1'));
  const rest = await ok(inTokyo.get(`/figures?by=branch&cursor=${first.next_cursor}`));
  expect([...first.data, ...rest.data].map(({ key }) => key)).toEqual([null, '7', '=1+1']);
  expect(
    (await ok(fleet.service.as('operator', { tenantId: newId() }).get('/figures'))).data,
  ).toEqual([]);
});

test('a proof that comes late, and twice, flags its own attempt once and leaves the next alone', async () => {
  const first = await fleet.assigned();
  const [provenAt, proofId] = [new Date(), newId()];
  await ok(fleet.operator.post(`/delivery-orders/${first.id}/cancel`, { reason: 'No answer' }));
  const second = await fleet.assigned({ order_id: first.order_id });
  await fleet.prove(first, 'north', provenAt, proofId);
  await fleet.prove(first, 'north', provenAt, proofId);
  expect(await fleet.storyOf(first)).toEqual(['created', 'assigned', 'cancelled', 'work_flagged']);
  expect(await fleet.storyOf(second)).toEqual(['created', 'assigned']);
});
