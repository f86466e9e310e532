import { readFileSync } from 'node:fs';
import { distanceMetres } from '@doorstep/kernel';
import { ok, outcome } from '@doorstep/testing';

const ADDRESS = {
  street: '1 Quay Street',
  city: 'Kansas City',
  region: 'MO',
  postal_code: '64105',
  instructions: null,
  latitude: 39.11,
  longitude: -94.58,
};
const NOWHERE = { latitude: null, longitude: null };

/** Runs inside a spec that starts the service. `current` gives each test's own chain. */
export function describeLocations(current) {
  const patch = (body) => current().api.send('PATCH', '/locations/north', body);
  const send = (file, query = '') => current().api.post(`/locations/import${query}`, file);

  describe('a location', () => {
    test('has a phone and an address, and its events carry its whole state', async () => {
      const { api, events } = current();
      const phone = '+1 (816) 555-0142 ext. 12';
      const place = { name: 'Quay', time_zone: 'UTC', phone, address: ADDRESS };
      const whole = { ...place, phone_dialable: '+18165550142;ext=12' };
      expect(await ok(api.post('/locations', { id: 'quay', ...place }))).toMatchObject(whole);
      await ok(api.send('PATCH', '/locations/quay', { name: 'The Quay' }));
      const own = (await events()).filter(({ payload }) => payload.location_id === 'quay');
      expect(own.map(({ payload }) => payload)).toEqual([
        { location_id: 'quay', ...whole },
        { location_id: 'quay', ...whole, name: 'The Quay', changes: { name: 'The Quay' } },
      ]);
    });

    test('keeps what a change leaves out, but not the coordinates of its old street', async () => {
      const addressAfter = async (address) => (await ok(patch({ address }))).address;
      expect(await outcome(patch({ address: { city: 'Leeds' } }))).toEqual([
        400,
        'location.address_incomplete',
      ]);
      expect((await patch({ address: { ...ADDRESS, longitude: null } })).status).toBe(400);
      await addressAfter(ADDRESS);
      expect(await addressAfter({ region: null })).toEqual({ ...ADDRESS, region: null });
      expect(await addressAfter({ street: '2 Hill Road' })).toMatchObject(NOWHERE);
      expect(await addressAfter({ ...ADDRESS, latitude: 0, longitude: 0 })).toMatchObject(NOWHERE);
      expect(await addressAfter(null)).toBeNull();
    });

    test('is imported with its address, and exported in a file that reads back', async () => {
      const { api } = current();
      await ok(send(readFileSync(new URL('../../cli/samples/locations.csv', import.meta.url))));
      await ok(patch({ phone: '+18165550101' }));
      const [east, north, west] = (await ok(api.get('/locations'))).data.map((it) => it.address);
      const apart = [distanceMetres(east, north), distanceMetres(north, west)];
      expect(apart.map((metres) => Math.floor(metres / 1000))).toEqual([3, 3]);
      const exported = await ok(api.get('/menu/locations/export'));
      expect(await ok(send(exported))).toMatchObject({ unchanged: 3, ignored_columns: [] });
    });

    test('shows in a dry run what would change, and which addresses lack something', async () => {
      await ok(patch({ address: ADDRESS }));
      const file =
        'id;name;zone;Address;Town;Lat;Lng\n' +
        'north;north;UTC;;;39,125;-94,5\nsouth;South;UTC;2 Hill Road, Leeds\neast;East;UTC;3 Low Road;York';
      const { rows, warnings } = await ok(send(file, '?dry_run=true'));
      expect(rows[0].changes).toEqual([
        { field: 'latitude', old: '39.11', new: '39.125' },
        { field: 'longitude', old: '-94.58', new: '-94.5' },
      ]);
      expect(warnings).toEqual([
        'Row 3 needs both a street and a city, so its address is left out.',
        'Row 4 has a new address and no coordinates for it.',
      ]);
      const half = await send(file.replace(';-94,5', ''));
      expect(half.body.detail).toMatch(/row 2, column F \(Lat\) and longitude go together/);
    });
  });
}
