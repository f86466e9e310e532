import { spawnSync } from 'node:child_process';
import { newId } from '@doorstep/kernel';
import { createEventLog, Deployment, ok, waitFor } from '@doorstep/testing';

let stack;
beforeAll(async () => {
  stack = await Deployment.start(['delivery'], await createEventLog('kafka'));
}, 120_000);
afterAll(() => stack?.stop());

test.each(['snappy', 'lz4', 'zstd'])(
  'an event that kcat writes with %s creates its delivery',
  async (codec) => {
    const { KAFKA_BROKERS, KAFKA_PREFIX } = stack.eventLog.settings;
    const event = {
      event_id: newId(),
      event_type: 'OnlineOrder.FulfillmentSelected',
      tenant_id: stack.tenant.id,
      occurred_at: new Date(),
      payload: {
        onlineOrderId: codec,
        fulfillmentType: 'DeliveryFulfillment',
        deliveryAddress: { streetAddress: '1 Дом' },
      },
      // librdkafka compresses only what that makes smaller. This also spans several blocks.
      padding: 'brisket '.repeat(20_000),
    };
    const args = [
      '-P',
      '-b',
      KAFKA_BROKERS,
      '-t',
      `${KAFKA_PREFIX}online-ordering.events`,
      '-z',
      codec,
      '-d',
      'msg',
    ];
    const kcat = spawnSync('kcat', args, {
      input: JSON.stringify(event),
      encoding: 'utf8',
      timeout: 30_000,
    });
    expect(kcat).toMatchObject({
      status: 0,
      stderr: expect.stringMatching(new RegExp(`Produce MessageSet.*, ${codec}\\)`)),
    });

    const order = await waitFor(
      'the delivery',
      async () => (await ok(stack.api().get(`/delivery-orders?order_id=${codec}`))).data[0],
    );
    expect(order).toMatchObject({ status: 'pending', destination: { street: '1 Дом' } });
  },
);
