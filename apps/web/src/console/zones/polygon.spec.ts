import { readPolygon, textOfCorners } from './polygon.js';

const ring = (east) => [
  [east, 0],
  [east + 1, 0],
  [east, 1],
  [east, 0],
];
const polygon = (east) => ({ type: 'Polygon', coordinates: [ring(east)] });
const feature = (geometry) => ({ type: 'Feature', properties: {}, geometry });
const collection = (...shapes) => ({ type: 'FeatureCollection', features: shapes.map(feature) });
const marker = { type: 'Point', coordinates: [1, 2] };
const both = { type: 'MultiPolygon', coordinates: [[ring(0)], [ring(5)]] };

test.each([
  ['a geometry', polygon(0), polygon(0)],
  ['a feature', feature(both), both],
  ['a collection with a marker', collection(marker, polygon(0), null), polygon(0)],
  ['a collection of two shapes', collection(polygon(0), polygon(5)), both],
])('%s gives its polygons', (_, pasted, expected) => {
  expect(readPolygon(JSON.stringify(pasted))).toEqual(expected);
});

test.each([
  [' ', /three corners/],
  ['{"type":', /not JSON/],
  [JSON.stringify(collection(marker)), /no polygon/],
  [JSON.stringify({ type: 'Polygon', coordinates: ring(0) }), /lists of/],
])('%s is refused with its cause', (text, cause) => {
  expect(readPolygon(text)).toMatchObject({ message: expect.stringMatching(cause) });
});

test('clicked corners become a closed ring, longitude first', () => {
  const corners = ring(0).map(([longitude, latitude]) => ({ latitude, longitude }));
  expect(textOfCorners(corners.slice(0, 2))).toBe('');
  expect(JSON.parse(textOfCorners(corners.slice(0, 3)))).toEqual(polygon(0));
});
