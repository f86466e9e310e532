import { waitFor } from '@doorstep/testing';
import { HOME, PERSON } from '../../market.js';
import { HOSTILE_NAME, labelsOn, openPage } from '../../pages/browser.js';
import { browser, newest, operator, page, stack } from './setting.js';
import {
  act,
  button,
  check,
  dialog,
  go,
  hasFocus,
  link,
  row,
  saved,
  sees,
  visit,
} from './steps.js';

const minutesAgo = (minutes, now = Date.now()) => new Date(now - minutes * 60_000).toISOString();

async function newOrder(order_id, more = {}) {
  const body = { order_id, customer: PERSON, destination: HOME, ...more };
  const order = await operator.post('/delivery-orders', body);
  return { ...order, path: `/delivery-orders/${order.id}` };
}

test('a driver’s pin and trail are on the map, and no label covers another', async () => {
  await operator.post('/drivers', { id: 'east', name: 'East van' });
  const { id, path, tracking_url } = await newOrder('D-1');
  await operator.post(`${path}/assign`, { driver_id: 'east' });
  await operator.post(`${path}/dispatch`, { occurred_at: minutesAgo(5) });
  // The last point is a few steps from the door.
  const points = [
    [0.004, 0.01],
    [0.004, 0.0001],
    [0.00005, 0.0001],
  ].map(([north, east], at) => ({
    latitude: HOME.latitude + north,
    longitude: HOME.longitude + east,
    recorded_at: minutesAgo(3 - at),
  }));
  await operator.post(`${path}/locations`, { points });
  await go('Board');
  expect(await labelsOn(page, 'East van')).toMatchObject({ overlapping: [] });
  await visit(`orders/${id}`, 'Order D-1');
  const corners = async () => (await page.locator('.trail').getAttribute('d')).match(/[ML]/g);
  await waitFor('the trail', async () => (await corners()).length === 3);
  expect(await labelsOn(page, 'East van')).toEqual({
    shown: ['East van', PERSON.name].sort(),
    overlapping: [],
  });

  const customer = await openPage(browser, tracking_url);
  await button('Show the map', customer).click();
  expect(await labelsOn(customer, 'Your driver')).toEqual({
    shown: ['You', 'Your driver'],
    overlapping: [],
  });
  await customer.context().close();
});

test('what the driver recorded at the door is on the order’s page', async () => {
  const { id } = await newest('/delivery-orders?order_id=D-1');
  await operator.post(`/delivery-orders/${id}/confirm`, {
    recipient_name: HOSTILE_NAME,
    signature_strokes: [
      [
        [10, 60],
        [90, 20],
        [140, 70],
      ],
    ],
  });
  await operator.post(`/delivery-orders/${id}/payment`, { tip: '2.50' });
  await operator.call('PUT /evidence/consent', { body: { order_id: 'D-1', granted: true } });
  await operator.call('POST /evidence', {
    query: { order_id: 'D-1' },
    body: new Blob([await page.screenshot()], { type: 'image/png' }),
  });
  await visit('drivers/east', 'East van');
  await link('D-1').click();
  await sees(HOSTILE_NAME);
  await check('handover', '$2.50');
  for (const name of ['The signature', 'A photo of the delivery']) {
    const picture = page.getByRole('img', { name });
    await waitFor(name, () => picture.evaluate((image) => image.naturalWidth > 0));
  }
});

test('the operator writes to a driver, and answers one', async () => {
  await go('Messages');
  await button('Write to a driver').click();
  await dialog().getByLabel('Driver').selectOption('east');
  await dialog().getByLabel('Message').fill('Ring twice');
  await button('Write', dialog()).click();
  await row(/East van.*Ring twice/).waitFor();
  expect(await newest('/messages')).toMatchObject({
    driver_id: 'east',
    kind: 'from_dispatcher',
    text: 'Ring twice',
  });

  const { key } = await operator.post('/api-keys', { role: 'driver', subject: 'east' });
  await stack.client(key).post('/messages', { driver_id: 'east', text: 'Which bell?' });
  await page
    .getByRole('group', { name: 'From drivers, unread' })
    .getByText('Which bell?')
    .waitFor();
  await act('Reply', { Message: 'The top one' });
  await sees('Nobody is waiting for you');
  expect(await newest('/messages')).toMatchObject({ driver_id: 'east', text: 'The top one' });
});

test('an order loses what is emptied, and the position of an old address, and is cancelled', async () => {
  const { id, path } = await newOrder('D-2', { destination: { ...HOME, instructions: 'Gate' } });
  const destination = async () => (await operator.get(path)).destination;
  const nowhere = { latitude: null, longitude: null };
  await visit(`orders/${id}`, 'Order D-2');
  await act('Edit D-2', { Instructions: '', Latitude: '', Longitude: '' });
  expect(await destination()).toMatchObject({ instructions: null, ...nowhere });
  await page.locator('.map').waitFor({ state: 'detached' });
  await act('Edit D-2', { Latitude: '39.2', Longitude: '-94.5' });
  expect(await destination()).toMatchObject({ latitude: 39.2, longitude: -94.5 });
  await page.locator('.map').waitFor();
  await act('Edit D-2', { Street: '9 Other Road' });
  expect(await destination()).toMatchObject({ street: '9 Other Road', ...nowhere });

  await act('Cancel the order', { Reason: 'Changed their mind' });
  await sees('Changed their mind');
  expect(await operator.get(path)).toMatchObject({ status: 'cancelled' });
});

test('an edit keeps what someone else changed while its dialog was open', async () => {
  const { id, path } = await newOrder('D-3');
  const theirs = {
    customer: { name: 'Other Customer', phone: '+1 555 0199' },
    destination: { street: '3 New Road', latitude: 39.3, longitude: -94.4 },
  };
  await visit(`orders/${id}`, 'Order D-3');
  await act('Edit D-3', { Instructions: 'Knock' }, async () => {
    await operator.call('PATCH /delivery-orders/{id}', { path: { id }, body: theirs });
    await sees('3 New Road');
  });
  expect(await operator.get(path)).toMatchObject({
    ...theirs,
    destination: { ...theirs.destination, instructions: 'Knock' },
  });
  await operator.post(`${path}/cancel`, { reason: 'Done with' });
});

test('trips are charted with their times, and exported', async () => {
  await operator.post('/drivers', { id: 'west', name: 'West bike' });
  const now = Date.now();
  for (const [day, minutes] of [10, 14, 30].entries()) {
    const left = (day + 1) * 1440 + minutes;
    const invoice = { number: `T-${day}`, ordered_at: minutesAgo(left + 6, now) };
    const { path } = await newOrder(`T-${day}`, { invoice });
    await operator.post(`${path}/assign`, { driver_id: 'west' });
    await operator.post(`${path}/dispatch`, { occurred_at: minutesAgo(left, now) });
    await operator.post(`${path}/confirm`, { occurred_at: minutesAgo(left - minutes, now) });
  }
  await go('Delivery times');
  const bar = (name) => page.getByRole('img', { name });
  const lengthOf = async (name) => (await bar(name).locator('.span').last().boundingBox()).height;
  const ratio = (await lengthOf(/30 min to the door/)) / (await lengthOf(/10 min to the door/));
  expect(ratio).toBeCloseTo(3, 1);
  await page.getByLabel('Grouping').selectOption('driver');
  await bar('West bike: 6 min to leave, 14 min to the door').waitFor();
  const trips = String(await saved(button('Export trips'))).split('\n');
  expect(trips.filter((line) => line.includes('west'))).toHaveLength(3);
});

test('a long list is turned page by page, and the keyboard keeps its place', async () => {
  await Promise.all(Array.from({ length: 20 }, (_, at) => newOrder(`P-${at}`)));
  const numbers = (await operator.get('/delivery-orders?limit=50')).data.map((o) => o.order_id);
  const shown = () => page.getByRole('table').getByRole('link').allInnerTexts();
  await go('Orders');
  await link(numbers[0]).waitFor();
  expect(await shown()).toEqual(numbers.slice(0, 25));
  await button('Next').press('Enter');
  await link(numbers[25]).waitFor();
  expect(await shown()).toEqual(numbers.slice(25));
  expect(await hasFocus(page.getByRole('group', { name: 'Delivery orders' }))).toBe(true);
  expect(await button('Next').isDisabled()).toBe(true);
  await button('Previous').click();
  await link(numbers[0]).waitFor();
  expect(await shown()).toEqual(numbers.slice(0, 25));
});

test('a driver is unblocked, and a dispute gets a comment', async () => {
  await visit('drivers/north', 'north');
  await act('Unblock');
  await button('Block').waitFor();
  expect(await operator.get('/dp/north')).toMatchObject({ blocked: null });

  const { id } = await operator.post('/disputes', { order_id: 'B-0', reason: 'It was cold' });
  await visit(`disputes/${id}`, 'Dispute of B-0');
  await act('Comment', { 'Your comment': 'We are asking the kitchen' });
  await sees('We are asking the kitchen');
  expect((await operator.get(`/disputes/${id}`)).comments).toMatchObject([
    { text: 'It was cold' },
    { role: 'operator', text: 'We are asking the kitchen' },
  ]);
});

test('the receipts of a proof and of an audit entry verify, and a timeline is exported', async () => {
  await go('Proofs');
  await link('B-1').click();
  const ofProof = JSON.parse(await saved(button('Save the receipt')));
  await go('Audit trail');
  await page.getByLabel('Order number').fill('B-1');
  await button('Find').click();
  await sees('Timeline of B-1');
  const ofEntry = JSON.parse(await saved(button('Receipt', row(/Delivery created/))));
  expect(ofProof.record.event_id).toBe((await newest('/deliveries?order_id=B-1')).event_id);
  expect(ofEntry.record).toMatchObject({ event_type: 'delivery.created' });
  const verdicts = await Promise.all([ofProof, ofEntry].map((each) => stack.verify(each)));
  expect(verdicts).toMatchObject([{ code: 0 }, { code: 0 }]);

  const [, ...lines] = String(await saved(button('Export')))
    .trim()
    .split('\n');
  expect(lines).toHaveLength((await operator.get('/audit?order_id=B-1')).data.length);
  expect(lines.filter((line) => !line.includes('B-1'))).toEqual([]);
});

test('a receipt that is not anchored yet is not saved', async () => {
  const pending = (route) => route.fulfill({ status: 202, json: { status: 'pending' } });
  await page.route('**/audit/*/receipt', pending, { times: 1 });
  const receipt = button('Receipt', row(/Delivery created/));
  const outcome = Promise.race([
    page.waitForEvent('download').then(() => 'saved'),
    page.getByRole('alert').innerText(),
  ]);
  await receipt.click();
  expect(await outcome).toMatch(/^Not anchored yet/);
  expect(JSON.parse(await saved(receipt))).toHaveProperty('tlog_proof');
});
