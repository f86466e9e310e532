import { deploy, Market } from '../market.js';

export let stack, market, api, bank, north, south, other;
beforeAll(async () => {
  stack = await deploy(['fulfillment']);
  [market, other] = [new Market(stack), await Market.ofNewTenant(stack)];
  api = market.api;
  [bank, north, south] = await Promise.all([
    market.launch({ kind: 'payment' }),
    market.launch({ categories: ['groceries'], fee: '3.00' }),
    market.launch({
      categories: ['groceries', 'fuel'],
      fee: '4.00',
      handoffMethod: 'geofence_code',
    }),
  ]);
}, 120_000);
afterEach(() => market.calm());
afterAll(async () => {
  await Promise.all([market?.stop(), other?.stop()]);
  await stack?.stop();
});

/** A leg that is on the road, and whose provider the test plays from here on. */
export async function onTheRoad(category, terms?, more?) {
  for (const provider of [north, south]) provider.mishaps.add('stall');
  const request = await market.order(
    await market.recipient([category], terms),
    { [category]: '20.00' },
    more,
  );
  const leg = await market.reaches(request.legs[0], 'dispatched');
  const { code } = (await market.message('handoff_code', leg.id)).data;
  return { request, leg, leg_id: leg.id, code, wrong: code === '000000' ? '000001' : '000000' };
}
export const resolve = async (leg, code, body) =>
  api.post(`/fulfillment-exceptions/${(await market.exceptionOf(leg, code)).id}/resolve`, body);
