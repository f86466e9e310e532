// An evening at one restaurant, from its zones to the end of a driver's shift.
import { ensureDatabase, queryOnce } from '@doorstep/local';
import { waitFor } from '@doorstep/testing';
import { HOME, PERSON } from '../../market.js';
import { inspect, labelsOn, openPage } from '../../pages/browser.js';
import { storeAsFirstRelease } from './old-store.js';
import { browser, newest, operator, page, stack } from './setting.js';
import { act, button, check, dialog, go, link, row, sees, submit, visit } from './steps.js';

const PIER = { latitude: HOME.latitude + 0.01, longitude: HOME.longitude };
const inMinutes = (minutes) => new Date(Date.now() + minutes * 60_000).toISOString();
const zones = async () => (await operator.get('/delivery-zones/pier')).zones;
const orderOf = (number) => newest(`/delivery-orders?order_id=${number}`);
const until = (number, holds) => waitFor(number, async () => holds(await orderOf(number)));
const newOrder = (order_id, more = {}) =>
  operator.post('/delivery-orders', {
    order_id,
    customer: PERSON,
    destination: HOME,
    location_id: 'pier',
    items: [{ name: 'Fish pie', quantity: 2, price: '9.00', notes: 'No peas' }],
    ready_at: inMinutes(0),
    ...more,
  });
const setMode = (mode) =>
  act('Edit the dispatch policy', { 'Seconds to accept': '600' }, () =>
    dialog().getByRole('radio', { name: mode }).check(),
  );
let phone;
const reports = [];
afterAll(() => phone?.context().close());

test('zones are drawn, pasted, put in order, paused and quoted', async () => {
  const address = { street: '1 Pier Street', city: HOME.city, ...PIER };
  const place = { id: 'pier', name: 'Pier', time_zone: 'UTC', phone: '+1 816 555 0142', address };
  await operator.post('/locations', place);
  await waitFor('the restaurant', () => zones().catch(() => null));
  await visit('zones/pier', 'Zones');
  await act('Add a zone', { Name: 'Town', Fee: '4,50', Kilometres: '5' });
  await act('Add a zone', { Name: 'Near', Fee: '2', From: '22:00', To: '00:00' }, async () => {
    await dialog().getByRole('radio', { name: 'Polygon' }).check();
    for (const [x, y] of [
      [150, 60],
      [400, 60],
      [400, 240],
      [150, 240],
    ])
      await dialog().locator('.map').click({ position: { x, y } });
    await button('Add hours').click();
    await dialog().getByLabel('Sun').uncheck();
    await inspect(page, 'console-zone-form');
  });
  const [town, near] = await zones();
  expect(town).toMatchObject({ fee: '4.50', radius_metres: 5000 });
  expect(near.polygon.coordinates[0]).toHaveLength(5);
  expect(near.hours).toEqual([
    { days: ['mon', 'tue', 'wed', 'thu', 'fri', 'sat'], from: '22:00', to: '24:00' },
  ]);

  const nearHome = ([x, y]) => [HOME.longitude + x / 50, HOME.latitude + y / 50];
  const ring = [
    [-1, -1],
    [1, -1],
    [0, 1],
    [-1, -1],
  ].map(nearHome);
  const geometry = { type: 'Polygon', coordinates: [ring] };
  const GeoJSON = JSON.stringify({
    type: 'FeatureCollection',
    features: [{ type: 'Feature', geometry }],
  });
  const crossed = [
    [0, 0],
    [1, 1],
    [1, 0],
    [0, 1],
    [0, 0],
  ].map(nearHome);
  await submit('Edit Near', { GeoJSON: JSON.stringify({ ...geometry, coordinates: [crossed] }) });
  await dialog()
    .getByText(/^The polygon crosses itself near/)
    .waitFor();
  await button('Back').click();
  await act('Edit Near', { GeoJSON }, () => button('Remove', dialog()).click());
  await button('Move up Near').click();
  await button('Move up Town').waitFor();
  await act('Set the kitchen time', { Minutes: '12' });
  expect(await zones()).toMatchObject([{ name: 'Near', polygon: geometry, hours: [] }, town]);
  await act('Pause Town', { Minutes: '30' });
  await check('zones', /Paused/);
  await submit('Try a quote', { Latitude: `${HOME.latitude}`, Longitude: `${HOME.longitude}` });
  await dialog().getByText('$2.00').waitFor();
  await button('Close').click();
  await button('Resume Town').click();
  await button('Pause Town').waitFor();
  await act('Remove Town');
  expect(await operator.get('/delivery-zones/pier')).toMatchObject({
    prep_minutes: 12,
    zones: [{ name: 'Near' }],
    pauses: [],
  });
});

test('an order takes its fee from the zones, and the kitchen moves its ready time', async () => {
  await go('Board');
  const fields = {
    'Order number': 'K-1',
    Customer: PERSON.name,
    Phone: PERSON.phone,
    Street: HOME.street,
    City: HOME.city,
    Latitude: `${HOME.latitude}`,
    Longitude: `${HOME.longitude}`,
  };
  await submit('Create an order', fields, async () => {
    await dialog().getByLabel('Collected at').selectOption('pier');
    await dialog().getByLabel('Take the fee').check();
    await button('Add an item').click();
    await dialog().getByRole('textbox', { name: 'Item' }).fill('Crab roll');
  });
  await button('Close').click();
  await go('Orders');
  await page.getByLabel('Number, name, phone or street').fill('k-1');
  await button('Find').click();
  await waitFor(
    'one row',
    async () => (await page.getByRole('table').getByRole('link').allInnerTexts()).join() === 'K-1',
  );
  const { id, ready_at, delivery_fee } = await orderOf('K-1');
  expect(delivery_fee).toBe('2.00');
  await visit('kitchen/pier', 'Kitchen');
  await sees('1 × Crab roll');
  await button('+5 min: K-1').click();
  await until('K-1', (order) => Date.parse(order.ready_at) - Date.parse(ready_at) === 300_000);
  await visit(`orders/${id}`, 'Order K-1');
  await button('Ready now: K-1').click();
  await until('K-1', (order) => Date.parse(order.ready_at) <= Date.now());
  await check('order-times', '1 Pier Street');
  // The order ends between the click and its request.
  const cancelFirst = async (route) => {
    await operator.post(`/delivery-orders/${id}/cancel`, { reason: 'Done with' });
    await route.continue();
  };
  await page.route('**/ready', cancelFirst, { times: 1 });
  await button('Ready now: K-1').click();
  await dialog()
    .getByRole('alert')
    .getByText(/cancelled/)
    .waitFor();
});

test('a driver gets a vehicle and a shift, and their phone reports only once it is on', async () => {
  await go('Drivers');
  await act('Add a driver', { Name: 'Pier bike', Id: 'bike', Phone: '+1 816 555 0143' }, () =>
    dialog().getByLabel('Vehicle').selectOption('bicycle'),
  );
  await act('Edit Pier bike', { 'Orders at once': '3' });
  await row(/Pier bike.*555 0143.*Bicycle, 3 orders/).waitFor();
  await visit('drivers/bike', 'Pier bike');
  const give = (times?) =>
    act('Give a shift to Pier bike', times, () =>
      dialog().getByLabel('Pier', { exact: true }).check(),
    );
  await give({ Start: inMinutes(3000).slice(0, 16) });

  const { code } = await operator.post('/enrolment-codes', { driver_id: 'bike' });
  phone = await openPage(browser, `${stack.info.url}/driver#enrol=${code}`, {
    permissions: ['geolocation'],
    geolocation: PIER,
  });
  phone.on('request', (request) => request.url().endsWith('/positions') && reports.push(request));
  await phone.evaluate(() => {
    globalThis.asked = [];
    for (const way of ['getCurrentPosition', 'watchPosition'])
      globalThis.navigator.geolocation[way] = () => globalThis.asked.push(way);
  });
  await button('Use this phone', phone).click();
  await phone.getByText('Next shift').waitFor();
  await act('Cancel the shift of Pier bike');
  expect(await phone.evaluate(() => globalThis.asked)).toEqual([]);

  await give();
  await submit('Give a shift to Pier bike', {}, () =>
    dialog().getByLabel('Pier', { exact: true }).check(),
  );
  await dialog()
    .getByText(/overlaps the driver's shift from \d+:\d\d\s[AP]M/)
    .waitFor();
  await button('Back').click();
  await phone.reload();
  await phone.getByText('it tells the dispatcher where you are').waitFor();
  await waitFor('a position', async () => (await newest('/shifts?driver_id=bike')).position);
  await go('Drivers');
  await check('shifts', 'On shift');
  await go('Board');
  await labelsOn(page, 'Pier bike');
});

test('a suggestion is dismissed or assigned, and a late order says so to everyone', async () => {
  await go('Dispatch');
  await setMode('Suggest');
  const { id, tracking_url } = await newOrder('S-1', { promised_at: inMinutes(-5) });
  await button('Assign the trip with S-1').waitFor();
  await row(/S-1.*Late/i).waitFor();
  await check('dispatch', 'Pier bike');
  await button('Dismiss the trip with S-1').click();
  await row(/S-1.*Needs a driver/i).waitFor();
  await visit('kitchen/pier', 'Kitchen');
  await check('kitchen', '2 × Fish pie (No peas)');
  await go('Board');
  await check('board-late', /^Late$/);
  const customer = await openPage(browser, tracking_url);
  await customer.getByText(/Sorry, your order is late. We promised it for/).waitFor();
  await inspect(customer, 'customer-late');
  await customer.context().close();
  await operator.post(`/delivery-orders/${id}/cancel`, { reason: 'Too late' });

  await newOrder('S-2');
  await go('Dispatch');
  await button('Assign the trip with S-2').click();
  await row(/Pier bike.*S-2.*No deadline/).waitFor();
});

test('a driver declines a trip, accepts the next only online, and picks it up in one tap', async () => {
  await button('Decline', phone).click();
  await phone.getByText('No stops').waitFor();
  expect(await orderOf('S-2')).toMatchObject({ status: 'pending' });
  await Promise.all([
    newOrder('S-3', { amount_due: '18.00' }),
    newOrder('S-4', { if_no_answer: 'call_then_return' }),
  ]);
  await setMode('Automatic');
  const offer = phone.getByRole('region', { name: 'New trip from Pier' });
  await offer
    .getByRole('timer')
    .getByText(/^\d+:\d\d left$/)
    .waitFor();
  expect(await offer.getByRole('listitem').count()).toBe(2);
  expect(await phone.getByRole('link', { name: 'Call Pier' }).first().getAttribute('href')).toBe(
    'tel:+18165550142',
  );
  await inspect(phone, 'driver-offer');
  await phone.context().setOffline(true);
  await offer.getByText('You are offline. Answering needs a connection.').waitFor();
  await phone.context().setOffline(false);
  await button('Accept', phone).click();
  await button('Picked up', phone).click();
  for (const number of ['S-3', 'S-4']) await until(number, ({ status }) => status === 'in_transit');
  await setMode('Manual');
});

const atDoor = (number) =>
  button('I am at the door', phone.getByRole('region', { name: `Order ${number}` })).click();

test('cash is taken at one door, and nobody answers at the next', async () => {
  await atDoor('S-3');
  expect(await phone.getByLabel('Amount paid').inputValue()).toBe('18.00');
  await button('Finish without a code', phone).click();
  await phone.getByText('Say whether it was paid at the door.').waitFor();
  await phone.getByLabel('Paid at the door').selectOption('cash');
  await inspect(phone, 'driver-payment');
  await button('Finish without a code', phone).click();
  await phone.getByText('You hold $18.00 in cash').waitFor();
  await until('S-3', (order) => order.payment_method === 'cash' && order.amount_paid === '18.00');

  await atDoor('S-4');
  await phone.getByText('If nobody answers: Call, then bring it back').waitFor();
  await button('Report an issue', phone).click();
  await phone.getByLabel('I cannot deliver this order').check();
  await button('Send the report', phone).click();
  await until('S-4', ({ status }) => status === 'failed');
});

test('a shift that is ended with no signal ends on the phone at once, and later on the server', async () => {
  await phone.context().setOffline(true);
  await button('End my shift', phone).click();
  await button('Yes, end it', phone).click();
  await phone.getByText('No shift').waitFor();
  const sent = reports.length;
  await phone.context().setOffline(false);
  await waitFor('the end', async () => (await newest('/shifts?driver_id=bike')).status === 'ended');
  await phone.getByText('All sent').waitFor();
  expect(reports).toHaveLength(sent);
});

test('the shift is cashed up, and its driver holds nothing more', async () => {
  await visit('drivers/bike', 'Pier bike');
  await link('Cash up').click();
  await act('Count the cash', { 'Cash handed in': '17,50' });
  await check('cash-up', '$0.50 short');
  await phone.getByText('You hold').waitFor();
  await phone.reload();
  await phone.getByText('No shift').waitFor();
  await phone.getByText('You hold').waitFor({ state: 'detached' });
});

test('a failed delivery is returned and tried again, and its link is revoked', async () => {
  const failed = await orderOf('S-4');
  await go('Dispatch');
  await row(/S-4.*Pier bike.*Nobody is there/).waitFor();
  await link('S-4').click();
  await act('Mark as returned');
  await go('Dispatch');
  await check('dispatch-settled', 'Failed, and not yet');
  expect(await row(/S-4/).count()).toBe(0);
  await visit(`orders/${failed.id}`, 'Order S-4');
  await act('Try again with S-4', { Street: '7 Unknown Lane' });
  await link('See the attempt before').waitFor();
  const next = await orderOf('S-4');
  expect(next).toMatchObject({
    previous_attempt_id: failed.id,
    if_no_answer: 'call_then_return',
    destination: { street: '7 Unknown Lane', latitude: null },
  });
  await act('Revoke the link');
  expect((await orderOf('S-4')).tracking_url).not.toBe(next.tracking_url);

  // This stack has no geocoder, so its answer is stored as the locator would store it.
  const match = { label: 'Unknown Lane', ...PIER, doubt: 'Only the street was found.' };
  await queryOnce(
    await ensureDatabase(stack.info.database_url, 'doorstep_delivery'),
    `UPDATE delivery_orders SET geocoder_match = '${JSON.stringify(match)}' WHERE id = '${next.id}'`,
  );
  await check('doubtful-match', 'Is this the place?');
  await button('Confirm this place').click();
  await until('S-4', ({ destination }) => destination.latitude === PIER.latitude);
  await link('See the attempt before').click();
  await link('See the next attempt').waitFor();
  await check('failed', 'Returned');
});

test('what 0.1.0 left on a phone opens, and its queue is sent', async () => {
  const { id } = await newOrder('S-5');
  await operator.post(`/delivery-orders/${id}/assign`, { driver_id: 'bike' });
  await phone.getByRole('region', { name: 'Order S-5' }).waitFor();
  await phone.evaluate(() => globalThis.navigator.serviceWorker.ready);
  await phone.context().setOffline(true);
  await phone.getByText('Offline').waitFor();
  await phone.evaluate(storeAsFirstRelease);
  await phone.reload();
  await atDoor('S-5');
  await button('Finish without a code', phone).click();
  await phone.context().setOffline(false);
  await until('S-5', ({ status }) => status === 'delivered');
  expect(phone.troubles).toEqual([]);
});
