import { ok, outcome, waitFor } from '@doorstep/testing';
import { inMinutes, newChain, north } from './chain.js';

export function shifts(setting) {
  test('a driver has a phone and a vehicle, which can be changed and cleared', async () => {
    const { operator } = await newChain(setting.service);
    const terms = { id: 'a', name: 'A', phone: '(816) 555-0142', vehicle: { type: 'bicycle' } };
    expect(await ok(operator.post('/drivers', terms))).toMatchObject({
      phone_dialable: '+18165550142',
      vehicle: { type: 'bicycle', speed_kmh: null, capacity: 2 },
    });
    const change = (body) => ok(operator.send('PATCH', '/drivers/a', body));
    expect(await change({ vehicle: null })).toMatchObject({ phone: terms.phone, vehicle: null });
    expect(await change({ phone: null })).toMatchObject({
      name: 'A',
      phone: null,
      phone_dialable: null,
    });
  });

  test('shifts may touch but not overlap, even when they are asked for at once', async () => {
    const { operator } = await newChain(setting.service);
    await ok(operator.post('/drivers', { id: 'a', name: 'A' }));
    const times = [60, 120, 180, 90].map(inMinutes);
    const add = (starts_at, ends_at) =>
      operator.post('/drivers/a/shifts', { location_ids: ['main'], starts_at, ends_at });
    const racing = await Promise.all([add(times[0], times[1]), add(times[0], times[1])]);
    expect(racing.map(({ status }) => status).sort()).toEqual([201, 409]);
    expect((await add(times[3], times[2])).body).toMatchObject({
      code: 'shift.overlaps',
      detail: expect.stringContaining(times[0]),
    });
    expect(await outcome(add())).toEqual([409, 'shift.overlaps']);
    expect(await outcome(add(times[2], times[1]))).toEqual([400, 'shift.ends_too_soon']);
    const next = await ok(add(times[1], times[2]));
    expect(await outcome(operator.post(`/shifts/${next.id}/end`))).toEqual([
      409,
      'shift.not_begun',
    ]);
    await ok(operator.send('DELETE', `/shifts/${next.id}`));
    expect((await ok(operator.get('/shifts?status=scheduled'))).data).toHaveLength(1);
  });

  test('a position is taken only on shift, and is forgotten when the shift ends', async () => {
    const chain = await newChain(setting.service);
    const shift = await chain.hire('a', 2);
    const driver = chain.as('driver', 'a');
    expect((await ok(driver.get('/drivers/a/sync'))).shift).toMatchObject({
      id: shift.id,
      status: 'on',
      position: north(2),
    });
    expect(await outcome(chain.as('driver', 'b').post(`/shifts/${shift.id}/end`))).toEqual([
      404,
      'shift.not_found',
    ]);
    expect(await ok(driver.post(`/shifts/${shift.id}/end`))).toMatchObject({
      status: 'ended',
      position: null,
    });
    expect(await outcome(chain.report('a', 3))).toEqual([409, 'driver.off_shift']);
    const { rows } = await setting.service.pool.query(
      'SELECT latitude, fixes FROM shifts WHERE id = $1',
      [shift.id],
    );
    expect(rows).toEqual([{ latitude: null, fixes: [] }]);
    // What the phone kept from before a new shift is not taken in it.
    await ok(chain.operator.post('/drivers/a/shifts', { location_ids: ['main'] }));
    expect((await ok(chain.report('a', 3, inMinutes(-5)))).position).toBeNull();
  });

  test('a jump is no position, until the fixes after it outvote a wrong first one', async () => {
    const chain = await newChain(setting.service);
    await chain.hire('a', 900);
    const after = async (km) => (await ok(chain.report('a', km))).position;
    expect(await after(1)).toMatchObject(north(900));
    expect(await after(1.1)).toMatchObject(north(1.1));
    expect(await after(500)).toMatchObject(north(1.1));
  });

  test('a shift that reaches its end is closed by itself', async () => {
    const chain = await newChain(setting.service);
    const shift = await chain.hire('a');
    const { pool } = setting.service;
    await setting.service.restart(() =>
      pool.query('UPDATE shifts SET ends_at = now() WHERE id = $1', [shift.id]),
    );
    await waitFor('its event', async () => (await chain.events(/^shift.ended/))[0]);
    expect(
      (await pool.query('SELECT latitude FROM shifts WHERE id = $1', [shift.id])).rows,
    ).toEqual([{ latitude: null }]);
  });
}
