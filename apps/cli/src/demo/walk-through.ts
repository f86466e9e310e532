import { waitFor } from '@doorstep/kernel';
import { parseVerifierKey } from '@doorstep/merkle';
import { generateDeviceKey, type Receipt, verifyReceipt } from '@doorstep/receipt';
import {
  connectWitness,
  DoorstepClient,
  type Input,
  proveDelivery,
  registerDevice,
  waitForReceipt,
} from '@doorstep/sdk';
import type { StackFile } from '../stack/stack-file.js';
import { heading, printSuccess } from '../terminal.js';
import { printChecks } from '../verify/report.js';
import { addSampleFleet, SAMPLE_DRIVER } from './sample-fleet.js';
import { publishSampleMenu } from './sample-menu.js';

export const SAMPLE_ORDER = {
  order_id: 'sample-1001',
  location_id: 'north',
  items: [{ name: 'Brisket plate', quantity: 2, price: '21.00' }],
  amount_due: '0',
  customer: { id: 'sample-customer', name: 'Sample Customer', phone: '+1 555 0100' },
  destination: {
    street: '1 Example Street',
    city: 'Kansas City',
    region: 'MO',
    latitude: 39.0997,
    longitude: -94.5786,
  },
};

/** Plays one order through the public API, each part with its own key, and checks its receipt. */
export async function walkThrough(
  stack: Pick<StackFile, 'url' | 'operator_key' | 'log_key' | 'rpc_url' | 'contract'>,
): Promise<Receipt> {
  const operator = new DoorstepClient({ url: stack.url, key: stack.operator_key });
  const clientFor = async (body: Input<'POST /api-keys'>['body']): Promise<DoorstepClient> => {
    const { key } = await operator.call('POST /api-keys', { body });
    return new DoorstepClient({ url: stack.url, key });
  };
  const locationIds = await publishSampleMenu(operator);
  heading('One order, from the kitchen to a receipt');
  await addSampleFleet(operator, locationIds);

  const device = { driverId: SAMPLE_DRIVER, key: generateDeviceKey() };
  const driver = await clientFor({
    role: 'driver',
    subject: device.driverId,
    name: 'Sample phone',
  });
  await registerDevice(driver, device);
  printSuccess("The driver's phone makes a key, and registers its public half");

  const shop = await clientFor({ role: 'partner', name: 'Sample web shop' });
  const path = { id: (await shop.call('POST /delivery-orders', { body: SAMPLE_ORDER })).id };
  await operator.call('POST /delivery-orders/{id}/assign', {
    path,
    body: { driver_id: device.driverId },
  });
  await driver.call('POST /delivery-orders/{id}/dispatch', { path });
  printSuccess(`Order ${SAMPLE_ORDER.order_id} is placed, assigned and on its way`);

  const session = await shop.call('POST /sessions', {
    body: {
      order_id: SAMPLE_ORDER.order_id,
      customer_id: SAMPLE_ORDER.customer.id,
      token_type: 'QR',
    },
  });
  printSuccess("The customer's screen shows a one-time code");

  const door = { sessionId: session.session_id, token: session.ephemeral_token ?? '', counter: 1 };
  const { eventId } = await proveDelivery(driver, device, door);
  printSuccess('The driver scans it, and signs it together with a fresh nonce');

  const isDelivered = async (): Promise<boolean> =>
    (await shop.call('GET /delivery-orders/{id}', { path })).status === 'delivered';
  await waitFor('the order to be delivered', isDelivered);
  printSuccess('Delivery hears of the proof, and marks the order delivered');

  const receipt = await waitForReceipt(shop, eventId);
  printSuccess(
    `The proof is in the log, and the log is anchored in block ${receipt.anchor.block_number}`,
  );

  heading('Checking the receipt as an outsider would');
  const verdict = await verifyReceipt(receipt, {
    logKey: parseVerifierKey(stack.log_key),
    witness: await connectWitness(stack.rpc_url, stack.contract),
  });
  printChecks(verdict);
  if (!verdict.valid) throw new Error('The sample receipt did not check out.');
  return receipt;
}
