import { newId } from '@doorstep/kernel';
import { fulfillmentSelected, locationUpdated, onlineOrderSubmitted } from '@doorstep/messages';
import { ok, outcome } from '@doorstep/testing';
import { inMinutes, minutesUntil, newChain, north } from './chain.js';

const near = { name: 'Near', fee: '2.00', radius_metres: 2500, minimum_order: '15.00' };
const ring = (...corners) => ({
  type: 'Polygon',
  coordinates: [corners.map(([x, y]) => [-94.5 + x / 100, 39 + y / 100])],
});
const wide = {
  name: 'Wide',
  fee: 5,
  polygon: ring([-9, -1], [9, -1], [9, -1], [9, 9], [-9, 9], [-9, -1]),
};

export function zones(setting) {
  async function withZones(list = [near, wide]) {
    const chain = await newChain(setting.service);
    await ok(chain.put('/delivery-zones/main', { zones: list }));
    const quote = (km, more = {}) =>
      chain.as('partner').post('/delivery-quotes', { destination: north(km), ...more });
    return { ...chain, quote };
  }

  test('the first zone that holds a place gives the fee, and the promise counts kitchen and road', async () => {
    const { quote } = await withZones();
    const [first, second] = [await ok(quote(2)), await ok(quote(8))];
    expect([first, second]).toMatchObject([
      { location_id: 'main', zone: 'Near', fee: '2.00', minimum_order: '15.00' },
      { zone: 'Wide', fee: '5.00' },
    ]);
    // 15 in the kitchen, 8 at the two stops, 6 on the road and 5 to spare, up to a whole minute.
    expect(minutesUntil(first.ready_at)).toBe(15);
    expect(Math.floor((Date.parse(first.promised_at) - Date.parse(first.ready_at)) / 60_000)).toBe(
      19,
    );
    expect(minutesUntil(first.expires_at)).toBe(10);
    expect(await outcome(quote(11))).toEqual([422, 'quote.out_of_area']);
    expect(await outcome(quote(2, { order_value: 14.99 }))).toEqual([422, 'quote.below_minimum']);
    expect(await outcome(quote(2, { destination: { latitude: 0, longitude: 0 } }))).toEqual([
      422,
      'quote.not_located',
    ]);
  });

  test('a rush makes promises later, drivers make them earlier, and a quieter restaurant takes over', async () => {
    const chain = await withZones();
    const promise = async (more?) => minutesUntil((await ok(chain.quote(2, more))).promised_at);
    const quiet = await promise();
    for (let count = 0; count < 6; count++) await chain.order(2);
    const busy = await promise();
    for (const id of ['a', 'b', 'c', 'd']) await chain.hire(id);
    const staffed = await promise();
    expect([quiet < staffed, staffed < busy]).toEqual([true, true]);

    await chain.open('other', north(4.2));
    await ok(chain.put('/delivery-zones/other', { zones: [near] }));
    expect((await ok(chain.quote(2))).location_id).toBe('other');
    expect((await ok(chain.quote(2, { location_id: 'main' }))).location_id).toBe('main');
  });

  test("a promise follows the kitchen's own ready time, and an idle restaurant takes no share of a driver", async () => {
    const chain = await withZones();
    const late = await chain.order(2, { ready_at: inMinutes(90) });
    expect(Math.floor((Date.parse(late.promised_at) - Date.parse(late.ready_at)) / 60_000)).toBe(
      19,
    );

    await chain.open('other');
    await ok(chain.operator.post('/drivers', { id: 'a', name: 'A' }));
    await ok(chain.operator.post('/drivers/a/shifts', { location_ids: ['main', 'other'] }));
    for (let count = 0; count < 2; count++) await chain.order(2);
    // Two orders ahead are one round trip of 28 minutes, and two for half a driver.
    const promised = async () =>
      Math.round(minutesUntil((await ok(chain.quote(2))).promised_at) / 4) * 4;
    expect(await promised()).toBe(48);
    await chain.order(2, { location_id: 'other', promised_at: inMinutes(30) });
    expect(await promised()).toBe(76);
  });

  test("hours follow the restaurant's clock, and a later time is promised as it was asked", async () => {
    const lunch = { ...near, hours: [{ from: '11:00', to: '14:00' }] };
    const chain = await withZones([
      lunch,
      { ...near, name: 'Night', fee: 3, hours: [{ from: '22:00', to: '02:00' }] },
    ]);
    await chain.open('main', north(0), { time_zone: 'Asia/Tokyo' });
    const at = (time) => chain.quote(1, { requested_at: `2099-01-01T${time}:00+09:00` });
    expect(await ok(at('12:00'))).toMatchObject({
      zone: 'Near',
      promised_at: '2099-01-01T03:00:00.000Z',
    });
    expect((await ok(at('01:00'))).zone).toBe('Night');
    expect(await outcome(at('16:00'))).toEqual([422, 'quote.closed']);
  });

  test('a restaurant pauses its own zones, for a time or until it resumes them', async () => {
    const { as, quote } = await withZones();
    const send = (name, body, who = 'main') =>
      as('location', who).post(`/delivery-zones/main/${name}`, body);
    const codes = async () => [(await outcome(quote(1)))[1], (await outcome(quote(8)))[1]];
    expect(await outcome(send('pause', {}, 'other'))).toEqual([404, 'restaurant.not_found']);
    expect(await outcome(send('pause', { zone: 'Far' }))).toEqual([400, 'zone.unknown']);
    await ok(send('pause', { zone: 'Near', minutes: 30 }));
    expect(await codes()).toEqual(['quote.paused', undefined]);
    expect((await quote(1, { requested_at: inMinutes(90) })).status).toBe(201);
    await ok(send('pause', {}));
    await ok(send('resume', { zone: 'Near' }));
    expect(await codes()).toEqual([undefined, 'quote.paused']);
    expect((await ok(send('resume', {}))).pauses).toEqual([]);
  });

  test.each([
    [{ polygon: ring([0, 0], [1, 0], [1, 1], [0, 1]) }, /zones.0.polygon is not closed/],
    [
      { polygon: ring([0, 0], [1, 1], [1, 0], [0, 1], [0, 0]) },
      /crosses itself near -94.49500, 39.00500/,
    ],
    [{ polygon: ring([0, 0], [1, 1], [0, 0]) }, /three corners/],
    [{ polygon: ring([0, 0], [300, 0], [0, 1], [0, 0]) }, /more than 100 km/],
    [
      {
        polygon: {
          type: 'Polygon',
          coordinates: [
            [
              [39, -94],
              [40, -94],
              [39, -95],
              [39, -94],
            ],
          ],
        },
      },
      /longitude and then a latitude/,
    ],
    [{ polygon: { type: 'Feature', geometry: wide.polygon } }, /send the geometry/],
    [{ polygon: wide.polygon, radius_metres: 5 }, /either radius_metres or polygon/],
  ])('a bad area is refused, and the zones stay: %#', async (area, message) => {
    const { put, quote } = await withZones();
    const { status, body } = await put('/delivery-zones/main', {
      zones: [{ name: 'Bad', fee: 1, ...area }],
    });
    expect([status, body.detail]).toEqual([400, expect.stringMatching(message)]);
    expect((await ok(quote(1))).zone).toBe('Near');
  });

  test("an order takes its quote's restaurant, place, fee and times, while the quote lasts", async () => {
    const chain = await withZones();
    const quote = await ok(chain.quote(2));
    const create = (km, more = {}) =>
      chain.operator.post('/delivery-orders', chain.terms(km, { quote_id: quote.id, ...more }));
    expect(
      await ok(create(2, { location_id: undefined, destination: { street: 'A', city: 'B' } })),
    ).toMatchObject({
      location_id: 'main',
      restaurant: { name: 'Sample main', address: north(0) },
      destination: north(2),
      delivery_fee: '2.00',
      ready_at: quote.ready_at,
      promised_at: quote.promised_at,
    });
    for (const refused of [
      create(8),
      create(2, { location_id: 'other' }),
      create(2, { requested_at: inMinutes(300) }),
    ]) {
      expect(await outcome(refused)).toEqual([422, 'quote.mismatch']);
    }
    expect(await outcome(create(2, { quote_id: newId() }))).toEqual([422, 'quote.unknown']);
    await setting.service.pool.query('UPDATE quotes SET expires_at = now() WHERE id = $1', [
      quote.id,
    ]);
    expect(await outcome(create(2))).toEqual([422, 'quote.expired']);
  });

  test('an open order follows its restaurant to a new address, and an ended one does not', async () => {
    const chain = await newChain(setting.service);
    const [open, ended, early] = [
      await chain.order(1),
      await chain.order(1),
      await chain.order(1, { location_id: 'new' }),
    ];
    await chain.command(ended, 'cancel', { reason: 'No' });
    await chain.open('main', north(5));
    await chain.open('new', north(7));
    await chain.publish(
      locationUpdated.of({ location_id: 'main', changes: { name: 'From 0.1.0' } }, new Date()),
    );
    const addresses = await Promise.all(
      [open, ended, early].map(async (each) => (await chain.reread(each)).restaurant.address),
    );
    expect(addresses).toMatchObject([north(5), north(0), north(7)]);
  });

  test('an online order gets its times once it is placed, and again if its slot is cleared', async () => {
    const chain = await withZones();
    const deliveryAddress = { streetAddress: 'A', deliveryCity: 'B', ...north(2) };
    const choice = {
      onlineOrderId: '7',
      locationId: 'main',
      fulfillmentType: 'DeliveryFulfillment',
      deliveryAddress,
    };
    const read = async () => (await ok(chain.operator.get('/delivery-orders?order_id=7'))).data[0];
    const slot = inMinutes(180);
    await chain.publish(fulfillmentSelected.of({ ...choice, requestedTime: slot }, new Date()));
    expect(await read()).toMatchObject({ in_checkout: true, promised_at: null });
    await chain.publish(onlineOrderSubmitted.of(choice, new Date()));
    expect(await read()).toMatchObject({ in_checkout: false, promised_at: slot });
    expect(minutesUntil((await read()).ready_at)).toBe(161);
    await chain.publish(fulfillmentSelected.of({ ...choice, requestedTime: null }, new Date()));
    expect(minutesUntil((await read()).ready_at)).toBe(15);
    const readyTime = inMinutes(40);
    await chain.publish(onlineOrderSubmitted.of({ ...choice, readyTime }, new Date()));
    expect((await read()).ready_at).toBe(readyTime);
  });
}
