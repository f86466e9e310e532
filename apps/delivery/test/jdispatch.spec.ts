import {
  asXml,
  ok,
  SAMPLE_CUSTOMER,
  SAMPLE_DRIVER,
  sampleDelivery as invoice,
  sellerDocument,
} from '@doorstep/testing';
import iconv from 'iconv-lite';
import { details, useFleet } from './fleet.js';
import { batchOf, newSeller } from './seller.js';

const fleet = useFleet();
const json = (document) => JSON.stringify(document, null, 1);
const edited = (write, pattern, by) => (document) => write(document).replace(pattern, by);
const encoded =
  (write, encoding, addBOM = false) =>
  (document) =>
    iconv.encode(write(document), encoding, { addBOM });
const declared = (encoding) => edited(asXml, /^/, `<?xml version="1.0" encoding="${encoding}"?>\n`);
const attributes = (_, fields) => `<DocHeader${fields.replace(/<(\w+)>(.*)<\/\1>/g, ' $1="$2"')}/>`;

const FORMS = {
  XML: asXml,
  JSON: json,
  'JSON with bare numbers': edited(json, /"(-?\d+\.\d+|1E5|[02])"/g, '$1'),
  'JSON with a list of one': edited(json, /("(?:Items|Driver|Customer)": )(\{[^}]*\})/g, '$1[$2]'),
  'JSON with null for empty': edited(json, /""/g, 'null'),
  'Drivers, Sender and apikey': (document) =>
    asXml(document)
      .replaceAll('Driver>', 'Drivers>')
      .replaceAll('SenderID', 'Sender')
      .replaceAll('apiKey', 'apikey'),
  'Drivers around Driver': edited(asXml, /<Driver>.*<\/Driver>/s, '<Drivers>$&</Drivers>'),
  'header attributes': edited(asXml, /<DocHeader>(.*)<\/DocHeader>/s, attributes),
  'DocContent twice': edited(asXml, /<\/?DocContent>/g, '$&$&'),
  'self-closed elements': edited(asXml, /<(\w+)><\/\1>/g, '<$1/>'),
  'a space in closing tags': edited(asXml, /(<\/\w+)>/g, '$1 >'),
  CRLF: edited(asXml, /\n/g, '\r\n'),
  'a byte-order mark': encoded(json, 'utf8', true),
  'UTF-16': encoded(declared('utf-16'), 'utf-16le', true),
  'unmarked big-endian UTF-16': encoded(json, 'utf-16be'),
  'UTF-8 that claims to be UTF-16': declared('utf-16'),
  'Windows-1252': encoded(declared('windows-1252'), 'cp1252'),
  'unlabelled Windows-1252': encoded(json, 'cp1252'),
  'Windows-1252 that claims to be UTF-8': encoded(declared('utf-8'), 'cp1252'),
};

test.each(Object.entries(FORMS))('%s gives the same state', async (_, write) => {
  const seller = await newSeller(fleet.service, write);
  const OverrideAddress = { Address: '2 Other Road', PostalCode: '00501' };
  const [code, runId] = await seller.dispatch([
    invoice('0042'),
    invoice('42', {
      OverrideAddress,
      DeliveryType: 'Pickup',
      SignatureRequired: 'N',
      Items: [{ Qty: '1' }, { Qty: '-0.50' }],
    }),
  ]);
  expect(code).toBe(200);
  expect(await seller.list('/runs')).toMatchObject([
    { id: runId, driver_id: '007', stops: [{ order_id: '01-0042' }, { order_id: '01-42' }] },
  ]);
  expect(await seller.list('/drivers')).toMatchObject([{ id: '007', name: 'Zoë Sample' }]);
  expect(await seller.orders()).toMatchObject([
    {
      status: 'assigned',
      kind: 'dropoff',
      location_id: '01',
      requires_signature: true,
      customer: { id: '1E5', name: 'Café “Sample” & Co €', phone: '555 0100' },
      destination: {
        street: '1 Example Street',
        city: 'Montréal',
        region: 'QC',
        postal_code: null,
      },
      invoice: {
        number: '0042',
        ordered_at: '2026-03-01T14:30:00.000Z',
        delivery_type: 'Delivery',
        lines: [
          {
            line_code: 'ABC',
            part_number: '0012',
            quantity: '2',
            price: '0.1255',
            discount: null,
            extended: '0.25',
          },
        ],
        subtotal: '999999999999.999999',
        taxes: '0.10',
        freight: '0.00',
        other_charges: '-1.50',
        total: '12.50',
      },
    },
    {
      kind: 'pickup',
      requires_signature: false,
      destination: { street: '2 Other Road', city: 'Montréal', postal_code: '00501' },
      invoice: { lines: [{ quantity: '1' }, { quantity: '-0.5' }] },
    },
  ]);
});

test('a DocID gets its first answer again, in a race and after a failure too', async () => {
  const seller = await newSeller(fleet.service);
  const document = batchOf(invoice('1'));
  const answers = await Promise.all([1, 2, 3].map(() => seller.post(asXml(document))));
  expect(new Set(answers.map(({ body }) => body)).size).toBe(1);
  const [{ id }] = await seller.list('/runs');
  expect(
    await seller.send(
      document,
      edited(json, /[\da-f-]{36}/, (guid) => `{${guid.toUpperCase()}}`),
    ),
  ).toEqual([200, id]);
  const early = batchOf(invoice('2', { DriverID: '7' }));
  const refusal = await seller.send(early);
  await seller.drivers({ ...SAMPLE_DRIVER, DriverID: '7' });
  expect(await seller.send(early)).toEqual([412, refusal[1]]);
  expect(await seller.orders()).toHaveLength(1);
});

test('C cancels for good, D lets an invoice go out again, and R receives it at the counter', async () => {
  const seller = await newSeller(fleet.service);
  const [, runId] = await seller.dispatch(['C', 'D', 'R'].map((number) => invoice(number)));
  const endings = ['C', 'D', 'R'].map((Status) => ({ BranchID: '01', Invoice: Status, Status }));
  expect([await seller.dispatch(endings), await seller.dispatch(endings)]).toEqual([
    [200, runId],
    [200, runId],
  ]);
  expect((await seller.orders()).map((order) => [order.status, order.at_counter])).toEqual([
    ['cancelled', false],
    ['cancelled', false],
    ['delivered', true],
  ]);
  expect((await seller.list('/messages')).map(({ kind }) => kind)).toEqual([
    'work_withdrawn',
    'work_cancelled',
    'work_cancelled',
    'run_assigned',
  ]);
  const codes = [];
  for (const number of ['C', 'R', 'D', 'D'])
    codes.push((await seller.dispatch(invoice(number)))[0]);
  expect(codes).toEqual([412, 412, 200, 412]);
  expect((await seller.dispatch([endings[1], invoice('D')]))[0]).toBe(200);
  expect((await seller.dispatch(invoice('R', { Status: 'C' })))[0]).toBe(412);
  expect(await seller.list('/figures')).toEqual([]);
});

test("an operator's cancellation is not final, even in the seller's words", async () => {
  const seller = await newSeller(fleet.service);
  await seller.dispatch(invoice('1'));
  const [{ id }] = await seller.orders();
  await ok(seller.api.post(`/delivery-orders/${id}/cancel`, { reason: 'Cancelled by the seller' }));
  expect((await seller.dispatch(invoice('1')))[0]).toBe(200);
});

test.each([
  ['D', (seller) => seller.dispatch(invoice('1', { Status: 'D' }))],
  [
    'a failure',
    (seller, { id }) => ok(seller.api.post(`/delivery-orders/${id}/fail`, { reason: 'Closed' })),
  ],
])('C is for good after %s too', async (_, end) => {
  const seller = await newSeller(fleet.service);
  await seller.dispatch(invoice('1'));
  await end(seller, (await seller.orders())[0]);
  const cancel = async () => (await seller.dispatch(invoice('1', { Status: 'C' })))[0];
  const messages = await seller.list('/messages');
  expect(await cancel()).toBe(200);
  const orders = await seller.orders();
  expect(await cancel()).toBe(200);
  expect(await seller.dispatch(invoice('1'))).toEqual([
    412,
    expect.stringContaining('was cancelled'),
  ]);
  expect([await seller.orders(), await seller.list('/messages')]).toEqual([orders, messages]);
});

test("C outlasts an operator's own attempt at the invoice", async () => {
  const seller = await newSeller(fleet.service);
  await seller.dispatch(invoice('1'));
  await seller.dispatch(invoice('1', { Status: 'C' }));
  const { id } = await ok(seller.api.post('/delivery-orders', details({ order_id: '01-1' })));
  await ok(seller.api.post(`/delivery-orders/${id}/cancel`, { reason: 'A mistake' }));
  expect((await seller.dispatch(invoice('1')))[0]).toBe(412);
});

test('customers and drivers are added, changed and deleted, and coordinates last until a move', async () => {
  const seller = await newSeller(fleet.service);
  await ok(
    seller.api.send('PUT', '/address-book/01/1E5/coordinates', { latitude: 45, longitude: -73 }),
  );
  await seller.customers({ ...SAMPLE_CUSTOMER, CustomerName: 'Renamed' });
  await seller.dispatch([invoice('1'), invoice('2', { OverrideAddress: { City: 'Laval' } })]);
  expect((await seller.orders()).map(({ destination }) => destination.latitude)).toEqual([
    45,
    null,
  ]);
  await seller.customers({ Status: 'C', CustomerID: '1E5', Address: '3 New Street' });
  expect(await seller.list('/address-book/01')).toMatchObject([
    { name: 'Renamed', street: '3 New Street', latitude: null },
  ]);
  await seller.customers({ Status: 'D', CustomerID: '1E5' });
  expect(await seller.list('/address-book/01')).toEqual([]);
  expect((await seller.customers({ ...SAMPLE_CUSTOMER, Status: 'C' }))[0]).toBe(412);

  await seller.drivers({ ...SAMPLE_DRIVER, Status: 'C', DriverName: 'Renamed' });
  expect((await seller.drivers({ ...SAMPLE_DRIVER, Status: 'D' }))[0]).toBe(412);
  expect(await seller.list('/drivers')).toMatchObject([{ name: 'Renamed' }]);
  await seller.dispatch(['1', '2'].map((number) => invoice(number, { Status: 'D' })));
  await seller.drivers({ ...SAMPLE_DRIVER, Status: 'D' });
  expect(await seller.list('/drivers')).toEqual([]);
  await seller.drivers(SAMPLE_DRIVER);
  expect(await seller.list('/drivers')).toMatchObject([{ name: 'Zoë Sample' }]);
});

test('a bad delivery is named with its field, and nothing of its batch is loaded', async () => {
  const seller = await newSeller(fleet.service, json);
  const cases = [
    [{ DriverID: '7' }, 412, ': DriverID 7 is not known'],
    [{ CustomerID: '100000' }, 412, ': CustomerID 100000 is not known at branch 01'],
    [{ Status: 'C' }, 412, ': Invoice was never dispatched'],
    [{ Status: 'X' }, 403, ': Status must be A or C or D or R'],
    [{ BranchID: '12345' }, 403, ': BranchID must be 1 to 4 digits'],
    [{ Items: { Qty: 'two' } }, 403, ', Item 1: Qty must be a number'],
    [{ OverrideAddress: { City: 'a\0' } }, 403, ', OverrideAddress: City must not contain a NUL'],
    [{ CustomerID: '' }, 405, ': CustomerID is required'],
    [{ Total: ['1', '2'] }, 405, ': Total is given more than once'],
  ];
  for (const [more, code, words] of cases) {
    expect(await seller.dispatch([invoice('1'), invoice('2', more)])).toEqual([
      code,
      expect.stringContaining(`Delivery 2 (invoice 2)${words}`),
    ]);
  }
  expect(await seller.dispatch(invoice('1'), { DeliveryCount: 2 })).toEqual([
    412,
    'DocContent: DeliveryCount is 2, but the document has 1.',
  ]);
  expect((await seller.dispatch([invoice('1'), invoice('1')]))[0]).toBe(412);
  expect([await seller.orders(), await seller.list('/messages')]).toEqual([[], []]);
});

test('a bad date or amount is left out and noted, and long text is kept whole', async () => {
  const seller = await newSeller(fleet.service, json);
  const Address = 'Long Road '.repeat(40).trim();
  const cases = [
    [{ Total: '1,50' }, 'total', '"1,50"'],
    [{ Taxes: '1e400' }, 'taxes', '"1e400"'],
    [{ OrderDate: '2026-02-30' }, 'ordered_at', '"2026-02-30"'],
    [{ OrderDate: '0000-01-01' }, 'ordered_at', '"0000-01-01"'],
    [{ Items: { Qty: '1', Price: 'a\0' } }, 'lines.0.price', '"a\\u0000"'],
  ];
  const long = invoice('9', {
    OverrideAddress: { Address },
    Items: { Qty: '1', PartNumber: Address },
  });
  const [code] = await seller.dispatch([...cases.map(([more], n) => invoice(`${n}`, more)), long]);
  expect(code).toBe(200);
  const orders = new Map((await seller.orders()).map((order) => [order.invoice.number, order]));
  for (const [n, [, field, sent]] of cases.entries()) {
    expect(orders.get(`${n}`)).toHaveProperty(`invoice.${field}`, null);
    expect(orders.get(`${n}`).attention).toContainEqual({
      code: 'field_unreadable',
      field: `invoice.${field}`,
      detail: expect.stringContaining(`It was: ${sent}`),
    });
  }
  expect(orders.get('9')).toMatchObject({
    destination: { street: Address },
    invoice: { lines: [{ part_number: Address }] },
  });
});

test('what is no document, or is past a limit, is answered with one', async () => {
  const seller = await newSeller(fleet.service);
  const whole = asXml(batchOf(invoice('1')));
  const cases = [
    ['', 400, 'empty'],
    [Buffer.from('{"a": "Caf\xc3\xa9 \xff"}', 'latin1'), 400, 'mixes UTF-8'],
    [`<!DOCTYPE a [<!ENTITY b "c">]>${whole}`, 400, 'DOCTYPE'],
    [whole.slice(0, -40), 400, 'not valid XML: line'],
    ['{"jDispatchRequest": ', 400, 'not valid JSON'],
    ['<a>'.repeat(100), 400, 'deeper than 32'],
    ['{"a":'.repeat(100), 400, 'deeper than 32'],
    [`[${'1,'.repeat(500_001)}1]`, 413, 'more than 500000 fields'],
    ['<order/>', 405, 'root'],
    ['<jDispatchRequest/>', 405, 'DocID is required'],
    [asXml(sellerDocument('jdOther', {})), 404, 'DocType'],
    [asXml(sellerDocument('deliveryReceipt', {})), 501, 'DocType'],
    [asXml(batchOf(Array(5001).fill({ Status: 'A' }))), 413, 'at most 5000'],
  ];
  for (const [body, code, words] of cases) {
    expect(await seller.send(body, (raw) => raw)).toEqual([code, expect.stringContaining(words)]);
  }
  expect((await seller.send(whole, String))[0]).toBe(200);
});
