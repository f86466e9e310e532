import { judge } from './domain/matches.js';
import { endpointsOf } from './geocoder-formats.js';

const HERE = { latitude: 39, longitude: -94.5 };
const house = (more = {}) => ({
  ...HERE,
  houseNumber: '12',
  street: 'North Oak Street',
  postalCode: '64105',
  places: ['Sample City'],
  ...more,
});
const doubt = (typed, ...candidates) =>
  judge(
    candidates,
    {
      street: '12 North Oak Street',
      city: 'Sample City',
      region: null,
      postalCode: null,
      ...typed,
    },
    HERE,
  ).doubt;

test.each([
  [{ street: '12 N. Oak St, Apt 3' }, {}],
  [{ street: 'Flat 7, 12 north oak' }, {}],
  [{ street: 'Hauptstr. 12a' }, { street: 'Hauptstraße', houseNumber: '12 A' }],
  [{ street: '12 W 39th St' }, { street: 'West 39th Street' }],
  [{ city: 'The Village', postalCode: '64105-1234' }, {}],
])('%j is trusted', (typed, found) => {
  expect(doubt(typed, house(found))).toBeNull();
});

test.each([
  [{}, { houseNumber: null }, /not a house/],
  [{ street: '14 North Oak Street #12' }, {}, /house number/],
  [{ street: '12 North Elm Street' }, {}, /another street/],
  [{ street: '12 South Oak Street' }, {}, /another street/],
  [{ street: '12 W 38th St' }, { street: 'West 39th Street' }, /another street/],
  [{ postalCode: '64108' }, {}, /postal code/],
  [{ city: 'Elsewhere' }, {}, /another town/],
  [{}, { latitude: 41 }, /100 km/],
])('%j is not taken for %j', (typed, found, reason) => {
  expect(doubt(typed, house(found))).toMatch(reason);
});

test('a later candidate that fits is preferred, and two that fit are a doubt', () => {
  expect(doubt({}, house({ houseNumber: '2' }), house())).toBeNull();
  expect(doubt({}, house(), house({ latitude: 39.1 }))).toMatch(/Several/);
  expect(doubt({})).toMatch(/Nothing/);
});

test("Photon's answer is read, longitude first", () => {
  const [{ format }, ...others] = endpointsOf('http://127.0.0.1:2322/api/');
  const properties = {
    housenumber: '12',
    street: 'North Oak Street',
    postcode: '64105',
    city: 'Sample City',
    osm_id: 1,
  };
  const features = [
    { type: 'Feature', properties, geometry: { type: 'Point', coordinates: [-94.5, 39] } },
  ];
  expect([format.answer.parse({ features }), others]).toEqual([[house()], []]);
});
