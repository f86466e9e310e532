// The search calls of Photon (github.com/komoot/photon, docs/api-v1.md) and Nominatim
// (nominatim.org/release-docs/latest/api/Search).
import { isNullIsland, isStorable, type Position } from '@doorstep/kernel';
import { z } from 'zod';
import type { Candidate } from './domain/matches.js';

const LIMIT = '5';

export interface GeocoderFormat {
  readonly path: string;
  parameters(q: string, near: Position | null): Record<string, string>;
  readonly answer: z.ZodType<Candidate[]>;
}

const parts = z
  .record(z.string(), z.unknown())
  .default({})
  .transform((all) => (name: string): string | null => {
    const value = all[name];
    return typeof value === 'string' && isStorable(value)
      ? value.slice(0, 200).toWellFormed()
      : null;
  });
const degrees = (limit: number): z.ZodType<number> =>
  z.coerce
    .number()
    .min(-limit)
    .max(limit)
    .transform((value) => Number(value.toFixed(6)));
const somewhere = (found: Candidate[]): Candidate[] => found.filter((each) => !isNullIsland(each));

const photon: GeocoderFormat = {
  path: '/api',
  parameters: (q, near) => ({
    q,
    limit: LIMIT,
    ...(near && { lat: String(near.latitude), lon: String(near.longitude) }),
  }),
  answer: z
    .object({
      features: z.array(
        z.object({
          properties: parts,
          geometry: z.object({ coordinates: z.tuple([degrees(180), degrees(90)], z.unknown()) }),
        }),
      ),
    })
    .transform(({ features }) =>
      somewhere(
        features.map(({ properties: part, geometry: { coordinates } }) => ({
          longitude: coordinates[0],
          latitude: coordinates[1],
          houseNumber: part('housenumber'),
          street: part('street') ?? part('name'),
          postalCode: part('postcode'),
          places: ['city', 'district', 'locality', 'county'].flatMap((name) => part(name) ?? []),
        })),
      ),
    ),
};

const NOMINATIM_PLACES = [
  'city',
  'town',
  'village',
  'hamlet',
  'municipality',
  'borough',
  'suburb',
  'county',
];

const nominatim: GeocoderFormat = {
  path: '/search',
  parameters: (q) => ({ q, limit: LIMIT, format: 'jsonv2', addressdetails: '1' }),
  answer: z
    .array(z.object({ lat: degrees(90), lon: degrees(180), address: parts }))
    .transform((places) =>
      somewhere(
        places.map(({ lat: latitude, lon: longitude, address: part }) => ({
          latitude,
          longitude,
          houseNumber: part('house_number'),
          street: part('road'),
          postalCode: part('postcode'),
          places: NOMINATIM_PLACES.flatMap((name) => part(name) ?? []),
        })),
      ),
    ),
};

/** A URL's path says which it is. One that names only the server may be either. */
export function endpointsOf(service: string): { url: URL; format: GeocoderFormat }[] {
  const all = [photon, nominatim];
  const path = new URL(service).pathname.replace(/(\.php)?\/*$/, '');
  const named = all.find((format) => path.endsWith(format.path));
  if (named) return [{ url: new URL(service), format: named }];
  return all.map((format) => ({
    url: Object.assign(new URL(service), { pathname: path + format.path }),
    format,
  }));
}
