// One pass through every section, as on an ordinary day.
import { ensureDatabase, queryOnce } from '@doorstep/local';
import { waitFor } from '@doorstep/testing';
import { unzipSync } from 'fflate';
import { HOME, PERSON } from '../../market.js';
import { HOSTILE_NAME, inspect } from '../../pages/browser.js';
import { deliver, delivered, hireDriver } from '../../stories.js';
import { listen, market, newest, operator, page, stack } from './setting.js';
import {
  act,
  button,
  check,
  dialog,
  go,
  hasFocus,
  link,
  saved,
  sees,
  submit,
  tabTo,
} from './steps.js';

test('the operator takes an order, and assigns it with only the keyboard', async () => {
  await submit('Create an order', {
    'Order number': 'A-1',
    Customer: HOSTILE_NAME,
    Phone: '+1 555 0100',
    Street: HOME.street,
    City: HOME.city,
    Latitude: '39.11',
    Longitude: '-94.56',
  });
  await dialog().getByText('/track/').waitFor();
  await button('Close').click();
  await page.reload();
  expect(page.url()).not.toContain('key');

  await button('Assign A-1').waitFor();
  await tabTo(button('Assign A-1'));
  await page.keyboard.press('Enter');
  await dialog().getByRole('option').nth(1).waitFor({ state: 'attached' });
  await waitFor('the focus', () => hasFocus(dialog().getByRole('combobox')));
  await page.keyboard.press('ArrowDown');
  await tabTo(button('Assign', dialog()));
  await page.keyboard.press('Enter');
  await button('Reassign A-1').waitFor();
  expect(await newest('/delivery-orders?order_id=A-1')).toMatchObject({
    status: 'assigned',
    driver_id: 'sample-driver',
  });
  await page.getByRole('article', { name: 'Order A-1' }).getByText(HOSTILE_NAME).last().waitFor();
  await page
    .getByRole('region', { name: 'Map of open deliveries' })
    .getByText(HOSTILE_NAME)
    .last()
    .waitFor();
});

test('the board follows a run, its issue and its messages', async () => {
  await button('Plan a run').click();
  await dialog().getByLabel('Driver').selectOption('sample-driver');
  await dialog().getByLabel('A-1').check();
  await button('Plan a run', dialog()).click();
  await dialog().waitFor({ state: 'detached' });
  const { id } = await newest('/delivery-orders?order_id=A-1');
  await operator.post(`/delivery-orders/${id}/dispatch`);
  await operator.post(`/delivery-orders/${id}/issues`, {
    type: 'traffic_delay',
    description: 'The bridge is shut',
  });
  await sees('Traffic delay');
  await link('A-1').click();
  await sees('The bridge is shut');
  await check('order', 'Delivery created');
  await go('Orders');
  await check('orders', HOSTILE_NAME);
  await go('Runs');
  await act('Optimize');
  await check('runs', 'A-1');
  await go('Messages');
  await operator.post('/messages', { driver_id: 'sample-driver', text: 'Take the tunnel' });
  await check('messages', 'Take the tunnel');
});

test('an order is corrected, and work that was done after a cancellation is flagged and reviewed', async () => {
  await go('Board');
  await link('A-1').click();
  await act('Edit A-1', { Customer: 'Another Customer' });
  const { id } = await operator.post('/delivery-orders', {
    order_id: 'A-2',
    customer: PERSON,
    destination: HOME,
  });
  await operator.post(`/delivery-orders/${id}/assign`, { driver_id: 'sample-driver' });
  await operator.post(`/delivery-orders/${id}/cancel`, { reason: 'Ordered twice' });
  const late = {
    id: 'late',
    type: 'dispatch',
    delivery_order_id: id,
    occurred_at: new Date().toISOString(),
  };
  await operator.post('/drivers/sample-driver/sync', { operations: [late] });
  await operator.post('/delivery-orders', {
    order_id: 'A-3',
    customer: PERSON,
    destination: { ...HOME, latitude: 39.107, longitude: -94.61 },
  });
  await go('Board');
  await sees('A-2');
  await check('board', 'Another Customer');
  await link('A-2').click();
  await check('flagged', 'delivery.cancelled_meanwhile');
  await act('Mark as dealt with');
  expect(await operator.get(`/delivery-orders/${id}`)).toMatchObject({ flagged: false });
});

test('a chef imports a menu, publishes it and rolls it back', async () => {
  await go('Locations');
  await act('Add a location', { Name: 'Harbour', Id: 'harbour' });
  const served = async () =>
    JSON.stringify(await operator.get('/locations/harbour/menu').catch(String));
  const upload = async (rows) => {
    const buffer = Buffer.from(`Name,Category,Price,Cost\n${rows}`);
    await dialog()
      .getByLabel('File')
      .setInputFiles({ name: 'menu.csv', mimeType: 'text/csv', buffer });
    await button('Check the file').click();
  };
  await go('Menu');
  await button('Import items').click();
  await upload('Plum tart,dessert,4.5051,1');
  await dialog()
    .getByText(/row 2, column C/)
    .first()
    .waitFor();
  await upload('Plum tart,dessert,6.50,2\nLeek soup,appetizer,7,2');
  await dialog().getByText('Nothing has changed yet').waitFor();
  await inspect(page, 'console-import');
  expect(JSON.stringify(await operator.get('/menu/items'))).not.toContain('Plum tart');
  await button('Import it').click();
  await dialog().getByText('The file is imported').waitFor();
  await button('Close').click();
  await act('Edit Plum tart', { Description: 'With cream' });
  await check('menu', 'With cream');

  await go('Releases');
  await act('Start a release', { Name: 'Winter' });
  await button('Choose items').click();
  await button('Add every new item').click();
  await button('Put them in').click();
  await sees('Plum tart');
  await act('Finalize');
  await check('release', /^Added$/);
  expect(await served()).not.toContain('Plum tart');
  await act('Publish');
  await waitFor('the new menu', async () => (await served()).includes('Plum tart'));
  await go('Locations');
  await page.getByRole('row', { name: /Harbour.*Winter.*Behind/i }).waitFor();
  await check('locations', 'Harbour');
  await link('Winter').click();
  await act('Roll back', { Reason: 'No plums' });
  await waitFor('the old menu', async () => !(await served()).includes('Plum tart'));
  await go('Releases');
  await check('releases', 'Rolled back');
});

test('a member is found and their points are adjusted', async () => {
  await go('Loyalty');
  await act('Enrol a member', {
    Name: HOSTILE_NAME,
    Email: 'member@example.com',
    'Customer id': 'member-1',
  });
  await page.getByLabel('Name or email').fill('member@');
  await button('Find').click();
  await check('loyalty', HOSTILE_NAME);
  await link(HOSTILE_NAME).click();
  await act('Adjust the points', { Points: '120', Reason: 'A cold dinner' });
  await check('member', 'A cold dinner');
  expect(await newest('/loyalty/accounts?customer_id=member-1')).toMatchObject({ balance: 120 });
});

test('a proof is disputed, and its driver is blocked', async () => {
  const device = await hireDriver(operator, 'north');
  await deliver(operator, device, 'B-0');
  const { id } = await deliver(operator, device, 'B-1');
  await delivered(operator, id);
  await go('Delivery times');
  await check('times', 'Median time to the door');
  await go('Proofs');
  await check('proofs', 'Quick succession');
  await act('Review');
  await sees('Nothing looks odd');
  await link('B-1').click();
  await check('proof', 'Seen on the chain');
  await act('Open a dispute', { Reason: 'It never came' });
  await check('dispute', 'It never came');
  expect(Object.keys(unzipSync(await saved(button('Save the bundle')))).join()).toContain(
    'receipt',
  );
  await act('Resolve', { Note: 'Refunded' });
  await go('Disputes');
  await check('disputes', 'Upheld');
  await go('Audit trail');
  await page.getByLabel('Order number').fill('B-1');
  await button('Find').click();
  await check('audit', 'Timeline of B-1');

  await go('Drivers');
  await check('drivers', 'north');
  await submit('Enrol a phone for north');
  await page.getByRole('img', { name: 'Enrolment code' }).waitFor();
  await inspect(page, 'console-enrolment');
  await button('Close').click();
  await link('north').click();
  await act('Revoke', { Reason: 'Lost' });
  await act('Block', { Reason: 'Under review' });
  await check('driver', 'Under review');
  expect(await operator.get('/dp/north')).toMatchObject({ keys: [{ status: 'revoked' }] });
});

test('a failed webhook is replayed, and a provider and its queue are looked after', async () => {
  const receiver = await listen(500);
  const { url } = receiver;
  await go('Webhooks');
  await submit('Add an endpoint', { URL: url });
  await dialog().getByText('whsec_').waitFor();
  await button('Close').click();
  await check('webhooks', url);
  await operator.post('/drivers', { id: 'south', name: 'south' });
  await link(url).click();
  await sees(/: 500,/);
  receiver.status = 204;
  await act('Replay');
  await check('webhook', /: 204,/);

  const courier = await market.launch({ name: 'Sample Couriers', categories: ['flowers'] });
  courier.mishaps.add('fail_late');
  await go('Providers');
  await check('providers', 'Sample Couriers');
  await link('Sample Couriers').click();
  await check('provider', 'Idempotency');
  await market.launch({ kind: 'payment' });
  await market.order(
    await market.recipient(['flowers']),
    { flowers: '20.00' },
    { order_id: 'C-1' },
  );
  await go('Queue');
  await check('queue', 'C-1');
  await act('Resolve C-1');
  expect(await newest('/fulfillment-exceptions?order_id=C-1')).toMatchObject({
    action: 'acknowledge',
  });
  await go('Providers');
  await link('Sample Couriers').click();
  await act('Suspend');
  await sees('Suspended');
});

test('a dead letter is replayed', async () => {
  const event = (await operator.get('/events?limit=100')).data.find(
    ({ event_type }) => event_type === 'delivery.created',
  );
  await queryOnce(
    await ensureDatabase(stack.info.database_url, 'doorstep_anchoring'),
    `INSERT INTO messaging.dead_letters (id, tenant_id, topic, partition, "offset", value, reason)
     VALUES (gen_random_uuid(), '${(await newest('/tenants')).id}', 'delivery.events', 0, 0,
       decode('${Buffer.from(JSON.stringify(event)).toString('hex')}', 'hex'), 'The disk was full')`,
  );
  await go('Dead letters');
  await check('dead-letters', 'The disk was full');
  await act('Replay');
  expect(await newest('/services/anchoring/dead-letters')).toBeUndefined();
});
