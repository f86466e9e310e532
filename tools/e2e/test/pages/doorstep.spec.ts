import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { noteSigner } from '@doorstep/merkle';
import { waitFor } from '@doorstep/testing';
import { unzipSync } from 'fflate';
import { doorstep, LocalStack } from '../local-stack.js';
import { gzippedScriptOf, HOSTILE_NAME, inspect, launchBrowser, openPage } from './browser.js';

let stack, browser, operator, driver;
const HOME = { latitude: 39.0997, longitude: -94.5786 };
const printed = (label) => new RegExp(`^ +${label} +(\\S+)`, 'm').exec(stack.run.output)[1];
const button = (scope, name) => scope.getByRole('button', { name, exact: true });

beforeAll(async () => {
  [stack, browser] = await Promise.all([new LocalStack().start([]), launchBrowser()]);
  await waitFor('the links', () => stack.run.output.includes('Ctrl-C'));
  operator = stack.client();
});
afterAll(() => Promise.all([browser?.close(), stack?.remove()]));

async function newStop(order_id, more = {}) {
  const { id, tracking_url } = await operator.post('/delivery-orders', {
    order_id,
    requires_proof: true,
    customer: { name: 'Sample Customer', phone: '+1 555 0100' },
    destination: {
      street: '12 Example Avenue',
      city: 'Kansas City',
      instructions: 'Side door',
      ...HOME,
    },
    ...more,
  });
  await operator.post(`/delivery-orders/${id}/assign`, { driver_id: 'sample-driver' });
  const customer = await openPage(browser, tracking_url.replace('127.0.0.1', 'localhost'));
  const stop = driver.getByRole('region', { name: `Order ${order_id}` });
  await stop.waitFor();
  return { id, customer, stop, read: () => operator.get(`/delivery-orders/${id}`) };
}

/** The driver's page decodes a picture of the customer's screen. */
async function scan(customer) {
  await button(driver, 'Scan the code').click();
  const picture = driver.getByLabel('A picture of the code');
  await picture.waitFor({ state: 'attached' });
  const buffer = await customer.getByRole('img', { name: 'Your doorstep code' }).screenshot();
  await picture.setInputFiles({ name: 'code.png', mimeType: 'image/png', buffer });
  await driver.getByText(/^Order \S+ is done$/).waitFor();
  return buffer;
}

test('the printed links are signed in, and a phone enrols once, with a key that cannot be exported', async () => {
  driver = await openPage(browser, printed('Driver'), {
    permissions: ['geolocation'],
    geolocation: { latitude: 39.0998, longitude: -94.579 },
  });
  await button(driver, 'Use this phone').waitFor();
  await inspect(driver, 'driver-enrolment');
  const sizes = [await gzippedScriptOf(driver)];
  await button(driver, 'Use this phone').click();
  await driver.getByRole('region', { name: 'Order sample-1002' }).waitFor();
  expect(driver.url()).not.toContain('#');
  const exportable = await driver.evaluate(async () => {
    const result = (request) =>
      new Promise((resolve) => (request.onsuccess = () => resolve(request.result)));
    const db = await result(globalThis.indexedDB.open('doorstep-driver'));
    return (await result(db.transaction('facts').objectStore('facts').get('facts'))).device
      .privateKey.extractable;
  });
  expect(exportable).toBe(false);

  const second = await openPage(browser, printed('Driver'));
  await button(second, 'Use this phone').click();
  await second.getByText('The code is wrong, used or expired').waitFor();
  const customer = await openPage(browser, printed('Customer'));
  await customer.getByRole('heading', { name: 'A driver has your order' }).waitFor();
  sizes.push(await gzippedScriptOf(customer));
  if (process.env.SHOW_SIZES)
    process.stderr.write(`Gzipped script of the driver's and customer's pages: ${sizes}\n`);
  expect(sizes.filter((bytes) => bytes < 50_000 || bytes >= 200_000)).toEqual([]);
  await Promise.all([second, customer].map((page) => page.context().close()));
});

test('the customer shows a code and co-signs, the driver scans and signs, and the verifier accepts', async () => {
  const { customer, stop, read } = await newStop('A-1', {
    customer: { name: HOSTILE_NAME, phone: '+1 555 0100' },
  });
  const passkeys = await customer.context().newCDPSession(customer);
  await passkeys.send('WebAuthn.enable');
  const options = {
    protocol: 'ctap2',
    transport: 'internal',
    hasResidentKey: true,
    hasUserVerification: true,
    isUserVerified: true,
  };
  await passkeys.send('WebAuthn.addVirtualAuthenticator', { options });
  await stop.getByText(HOSTILE_NAME).waitFor();
  await button(stop, 'Set off').click();
  await waitFor('the trail', async () => (await read()).last_position);
  await inspect(driver, 'driver-stops');

  await button(customer, 'Show the map').click();
  await customer.getByText('Your driver', { exact: true }).waitFor();
  await inspect(customer, 'customer-on-the-way');
  await customer.getByRole('switch', { name: 'may take a photo' }).click();
  await button(stop, 'I am at the door').click();
  await driver.getByLabel('A photo of the delivery').setInputFiles({
    name: 'door.png',
    mimeType: 'image/png',
    buffer: await customer.screenshot(),
  });
  await driver.getByLabel('Who takes it').fill(HOSTILE_NAME);
  await driver
    .getByRole('img', { name: 'Sign here' })
    .dragTo(driver.getByRole('img', { name: 'Sign here' }), {
      sourcePosition: { x: 20, y: 90 },
      targetPosition: { x: 200, y: 40 },
      steps: 8,
    });
  await driver.getByLabel('Tip').fill('2,50');
  await button(customer, 'Show my code').click();
  await button(customer, 'Confirm with a passkey').click();
  await customer.getByText('Confirmed with your passkey').waitFor();
  await Promise.all([inspect(customer, 'customer-code'), inspect(driver, 'driver-door')]);
  await scan(customer);

  const [download] = await Promise.all([
    customer.waitForEvent('download'),
    button(customer, 'Save the receipt').click(),
  ]);
  const file = join(stack.scratch, 'saved.json');
  await download.saveAs(file);
  await inspect(customer, 'customer-receipt');
  const receipt = JSON.parse(readFileSync(file, 'utf8'));
  expect(receipt.record.assurance).toEqual({
    channel: 'QR',
    token: 'rotating',
    challenge: 'online',
    activated_by: 'customer',
    customer_signature: 'passkey',
    evidence: 'signed',
  });
  expect(await waitFor('the tip', () => read().then((order) => order.tip && order))).toMatchObject({
    tip: '2.50',
    signed: true,
    recipient_name: HOSTILE_NAME,
    flagged: false,
  });

  const verifier = await openPage(browser, printed('Verifier'), { size: 'desktop' });
  const drop = (document) =>
    verifier.getByLabel('Receipt and photos').setInputFiles({
      name: 'receipt.json',
      mimeType: 'application/json',
      buffer: Buffer.from(JSON.stringify(document)),
    });
  await verifier
    .getByLabel('Receipt and photos')
    .setInputFiles({ name: 'stray.png', mimeType: 'image/png', buffer: Buffer.from('a picture') });
  await drop(receipt);
  expect(await verifier.getByRole('alert').innerText()).toMatch(
    /^A photo does not belong to this receipt\s+The receipt itself is valid/,
  );
  await drop(receipt);
  await verifier.getByText('The receipt is valid').waitFor();
  expect(await verifier.getByLabel('The log key that is trusted').inputValue()).toBe(
    stack.info.log_key,
  );
  await inspect(verifier, 'verifier');
  await drop({
    ...receipt,
    record: {
      ...receipt.record,
      customer_signature: { ...receipt.record.customer_signature, rp_id: HOSTILE_NAME },
    },
  });
  await verifier.getByText('The receipt is not valid').waitFor();
  expect(await verifier.getByRole('listitem').filter({ hasText: '? No.' }).count()).toBe(2);
  await drop(receipt);
  await verifier
    .getByLabel('The log key that is trusted')
    .fill(noteSigner('other', new Uint8Array(32)).verifierKey);
  await verifier.getByText('Did the trusted key sign the log? No.').waitFor();
  await inspect(verifier, 'verifier-invalid');
  await Promise.all([verifier, customer].map((page) => page.context().close()));
});

test("a dispute's bundle holds that receipt with its photo, trail and audit entries, and no link", async () => {
  const { id } = await operator.post('/disputes', { order_id: 'A-1', reason: 'It never came' });
  const headers = { authorization: `Bearer ${stack.info.operator_key}` };
  const zip = await fetch(`${stack.info.url}/api/v1/disputes/${id}/bundle`, { headers });
  const files = unzipSync(new Uint8Array(await zip.arrayBuffer()));
  const named = (pattern) =>
    Buffer.from(Object.entries(files).find(([name]) => pattern.test(name))[1]);
  expect(JSON.parse(named(/trail/)).length).toBeGreaterThan(0);
  expect(JSON.parse(named(/^audit/)).map((entry) => entry.event_type)).toEqual(
    expect.arrayContaining([
      'delivery.created',
      'evidence.consent_set',
      'session.co_signed',
      'proof.verified',
    ]),
  );
  expect(Buffer.concat(Object.values(files)).includes('dsl_')).toBe(false);

  for (const [name, pattern] of [
    ['r.json', /^receipts/],
    ['photo', /^evidence/],
    ['other', /^README/],
  ]) {
    writeFileSync(join(stack.scratch, name), named(pattern));
  }
  const verify = (file) =>
    doorstep(['verify', 'r.json', '--log-key', stack.info.log_key, '--evidence', file], {
      cwd: stack.scratch,
    });
  expect(await verify('photo')).toEqual({
    code: 0,
    output: expect.stringMatching(/a passkey for localhost[^]*the driver signed for photo/),
  });
  expect(await verify('other')).toEqual({
    code: 1,
    output: expect.stringContaining('Failed: evidence.'),
  });
  const { record } = JSON.parse(named(/^receipts/));
  expect(await operator.get(`/deliveries/${record.event_id}/credential`)).toMatchObject({
    issuer: (await operator.get('/log')).issuer,
    credentialSubject: record,
  });
});

test('a wrong code is turned down at the door, and the short one can be typed', async () => {
  const { customer, stop, read } = await newStop('A-2');
  await button(customer, 'Show my code').click();
  await button(stop, 'Set off').click();
  await button(stop, 'I am at the door').click();
  const type = async (code) => {
    await driver.getByLabel('Or type it').fill(code);
    await button(driver, 'Use code').click();
  };
  const right = await customer.getByTestId('typed-code').innerText();
  await type('AAAA AAAA');
  await driver.getByText('4 tries are left').waitFor();
  await type(right.toLowerCase());
  await waitFor('the proof', async () => (await read()).proof_event_id);
  await customer.context().close();
});

test('offline, a driver completes two stops and reloads; back online, nothing is lost or doubled', async () => {
  const stops = [await newStop('B-1'), await newStop('B-2')];
  for (const { customer } of stops) await button(customer, 'Show my code').click();
  await waitFor(
    'the nonces',
    async () =>
      (await operator.get('/audit?order_id=B-2&event_type=driver_key.offline_nonces_issued')).data
        .length > 0,
  );
  await driver.getByText('All sent').waitFor();
  await driver.evaluate(() => globalThis.navigator.serviceWorker.ready);
  await driver.context().setOffline(true);

  for (const [at, { customer, stop }] of stops.entries()) {
    await button(stop, 'Set off').click();
    await button(stop, 'I am at the door').click();
    await driver.getByLabel('Tip').fill(`${at + 1}`);
    await button(driver, 'Report an issue').click();
    await button(driver, 'Send the report').click();
    await driver.getByText('The dispatcher will be told').waitFor();
    await scan(customer);
  }
  await driver.reload();
  await driver.getByRole('tab', { name: 'Messages' }).click();
  await driver.getByLabel('Write to the dispatcher').fill('Both done');
  await button(driver, 'Send').click();
  await driver.getByRole('tab', { name: 'Waiting' }).click();
  await driver.getByText('A message to the dispatcher').waitFor();
  const waiting = await driver.getByRole('listitem').allInnerTexts();
  expect(waiting.filter((line) => line.startsWith('B-'))).toEqual(
    ['B-1', 'B-2'].flatMap((id) =>
      ['departure', 'issue', 'proof', 'handover', 'payment'].map((what) => `${id}: ${what}`),
    ),
  );
  await inspect(driver, 'driver-waiting');
  expect((await stops[0].read()).status).toBe('assigned');

  // The first answer of each kind is lost on its way back, so everything is sent twice.
  const lost = new Set();
  await driver.context().route(/\/(deliveries|sync|messages)$/, async (route) => {
    const { pathname } = new URL(route.request().url());
    if (route.request().method() !== 'POST' || lost.has(pathname)) return route.continue();
    lost.add(pathname);
    await route.fetch({ url: stack.info.url + pathname });
    return route.abort();
  });
  await driver.context().setOffline(false);
  await driver.getByText('Everything is sent').waitFor();
  expect(lost.size).toBe(3);
  for (const [at, { read }] of stops.entries()) {
    const order = await read();
    expect(order).toMatchObject({
      status: 'delivered',
      tip: `${at + 1}.00`,
      flagged: false,
      issues: [{ type: 'customer_unavailable' }],
    });
    expect((await operator.get(`/deliveries?order_id=${order.order_id}`)).data).toMatchObject([
      { id: order.proof_event_id, offline: true },
    ]);
  }
  expect(
    (await operator.get('/messages')).data.filter(({ text }) => text === 'Both done'),
  ).toHaveLength(1);
  await driver.getByRole('tab', { name: 'Messages' }).click();
  await driver.getByText('Both done').waitFor();
  await inspect(driver, 'driver-messages');
});

test('no key, code or link token reached a log, and a dead link says so', async () => {
  const logs = ['gateway', 'delivery', 'proximity']
    .map((name) => readFileSync(join(stack.data, `logs/${name}.log`), 'utf8'))
    .join('');
  expect(logs).toContain('/track/:token');
  expect(logs).not.toMatch(new RegExp(`ds[kl]_|${printed('Driver').split('=')[1]}`));
  const page = await openPage(browser, `${stack.info.url}/track/dsl_${'A'.repeat(48)}`);
  await page.getByText('This link does not work any more').waitFor();
  await inspect(page, 'customer-dead-link');
  const policy = (await fetch(`${stack.info.url}/console`)).headers.get('content-security-policy');
  expect(policy).toMatch(/^default-src 'none'; script-src 'self';/);
  expect(policy).not.toContain('unsafe');
});

test('Swagger UI shows the merged document', async () => {
  const page = await openPage(browser, `${stack.info.url}/docs`, { size: 'desktop' });
  await page.getByText('Issue a key', { exact: true }).waitFor();
  // A long document is drawn only where it is in view.
  for (const summary of ['Submit a proof', 'Create a delivery order']) {
    await waitFor(summary, async () => {
      if (await page.getByText(summary, { exact: true }).count()) return true;
      await page.evaluate('window.scrollBy(0, 400)');
    });
  }
  expect(await page.title()).toBe('Doorstep API');
});
