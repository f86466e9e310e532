import { once } from 'node:events';
import { createServer } from 'node:http';
import { person, PersonalDataStore } from '@doorstep/service';
import { ok, outcome, waitFor } from '@doorstep/testing';
import { inMinutes, newChain, north } from './chain.js';

/** Answers as Nominatim does: house 12 of whatever street is asked for, 2 km north. */
export class Geocoder {
  readonly asked = [];
  isSilent = false;
  private readonly server = createServer((request, response) => {
    const { pathname, searchParams } = new URL(request.url, 'http://geocoder');
    if (pathname !== '/search') return response.writeHead(404).end();
    const query = searchParams.get('q');
    this.asked.push({ query, agent: request.headers['user-agent'], response });
    if (this.isSilent) return;
    const address = {
      house_number: '12',
      road: query.split(',')[0].replace(/^\d+ /, ''),
      town: 'Sample',
    };
    response.end(JSON.stringify([{ lat: String(north(2).latitude), lon: '-94.5', address }]));
  });

  async listen() {
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    return `http://127.0.0.1:${this.server.address().port}`;
  }

  close() {
    this.server.close().closeAllConnections();
  }
}

export function addresses(setting) {
  const { geocoder } = setting;
  const to = (street, more = {}) => ({ destination: { street, city: 'Sample' }, ...more });
  const isLocated = (order) => order.located_by !== null;
  const askedFor = (street) => geocoder.asked.filter(({ query }) => query.includes(street));

  test('an address is located in the background, once, by a caller that names itself', async () => {
    const chain = await newChain(setting.service);
    const order = await chain.order(0, to('12 Oak Road, Apt 4B'));
    expect(order.destination.latitude).toBeNull();
    expect(await chain.until(order, isLocated)).toMatchObject({
      located_by: 'geocoder',
      destination: north(2),
      flagged: false,
    });
    await chain.until(await chain.order(0, to('12 OAK ROAD  apt. 4b')), isLocated);
    expect(askedFor('Oak')).toMatchObject([
      { query: '12 Oak Road, Sample', agent: expect.stringMatching(/^Doorstep\//) },
    ]);
  });

  test('a doubtful match is flagged and not used, until a person confirms or corrects it', async () => {
    const chain = await newChain(setting.service);
    const [confirmed, corrected] = [
      await chain.order(0, to('14 Elm Road')),
      await chain.order(0, to('14 Elm Road')),
    ];
    for (const order of [confirmed, corrected]) {
      expect(await chain.until(order, (each) => each.flagged)).toMatchObject({
        destination: { latitude: null },
        attention: [{ code: 'address_doubtful' }],
        geocoder_match: {
          label: '12 Elm Road, Sample',
          doubt: 'It has another house number.',
          ...north(2),
        },
      });
    }
    const patch = (order, destination) =>
      ok(chain.operator.send('PATCH', `/delivery-orders/${order.id}`, { destination }));
    expect(await patch(confirmed, north(2))).toMatchObject({ attention: [], located_by: null });
    await patch(corrected, { street: '12 Elm Road' });
    expect(await chain.until(corrected, isLocated)).toMatchObject({
      attention: [],
      destination: north(2),
    });
  });

  test('the next order goes where the last was handed over, until that customer is erased', async () => {
    const chain = await newChain(setting.service);
    await chain.hire('a');
    const customer = { id: 'c1', name: 'Sample', phone: '8165550100' };
    const first = await chain.until(
      await chain.order(0, to('12 Ash Road', { customer })),
      isLocated,
    );
    await chain.command(first, 'assign', { driver_id: 'a' });
    await chain.command(first, 'dispatch');
    await chain.command(first, 'confirm', { occurred_at: inMinutes(-2) });
    const points = [
      [1, -5],
      [2.2, -2.5],
      [1.8, -1],
    ].map(([km, minutes]) => ({ ...north(km), recorded_at: inMinutes(minutes) }));
    await chain.command(first, 'locations', { points });

    const second = await chain.until(
      await chain.order(0, to('12 Ash Road', { customer })),
      isLocated,
    );
    expect(second).toMatchObject({ located_by: 'earlier_delivery', destination: north(2.2) });
    await chain.command(second, 'cancel', { reason: 'No' });
    const store = setting.service.running.app.get(PersonalDataStore);
    await store.forget(chain.tenantId, {
      person: person.parse({ delivery_order_ids: [first.id, second.id] }),
    });
    const { rows } = await setting.service.pool.query(
      'SELECT to_json(own)::text FROM delivery_orders AS own WHERE tenant_id = $1',
      [chain.tenantId],
    );
    expect(JSON.stringify(rows)).not.toMatch(/ash road/i);
    expect(await chain.until(await chain.order(0, to('12 Ash Road')), isLocated)).toMatchObject({
      located_by: 'geocoder',
      destination: north(2),
    });
  });

  test('a quote needs only an address, and requests keep their distance', async () => {
    const chain = await newChain(setting.service);
    await ok(
      chain.put('/delivery-zones/main', { zones: [{ name: 'All', fee: 1, radius_metres: 3000 }] }),
    );
    const quote = (street) => chain.operator.post('/delivery-quotes', to(street));
    expect((await ok(quote('12 Fir Road'))).zone).toBe('All');
    expect(await outcome(quote('13 Fir Road'))).toEqual([422, 'quote.not_located']);
    const { pool } = setting.service;
    await pool.query("UPDATE geocoder_turns SET next_at = now() + interval '1 hour'");
    expect(await outcome(quote('12 Yew Road'))).toEqual([422, 'quote.not_located']);
    expect(askedFor('Yew')).toEqual([]);
    await pool.query('DELETE FROM geocoder_turns');
  });

  test('a silent geocoder delays no trip, and the order is located once it is back', async () => {
    const chain = await newChain(setting.service, { mode: 'automatic' });
    await chain.hire('a');
    geocoder.isSilent = true;
    const order = await chain.order(0, to('12 Bay Road'));
    expect((await chain.until(order, (each) => each.driver_id === 'a')).located_by).toBeNull();
    const { response } = await waitFor('the request', () => askedFor('Bay')[0]);
    geocoder.isSilent = false;
    response.writeHead(503).end();
    await chain.until(order, isLocated);
  });
}
