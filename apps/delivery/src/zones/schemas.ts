import {
  comparable,
  formatMoney,
  handle,
  instant,
  money,
  moneyText,
  openingHours,
  text,
  timestamp,
} from '@doorstep/kernel';
import { z } from 'zod';
import { destination } from '../orders/schemas.js';
import type { Pause, Zone } from './domain/zones.js';
import { faultOf, MAX_REACH_METRES } from './geometry.js';

const MAX_ZONES = 20;

const position = z
  .array(z.number())
  .min(2)
  .max(3)
  .refine(
    ([longitude = 0, latitude = 0]) => Math.abs(longitude) <= 180 && Math.abs(latitude) <= 90,
    'must be a longitude and then a latitude',
  );
const rings = z.array(z.array(position)).min(1);
const area = z
  .discriminatedUnion(
    'type',
    [
      z.object({ type: z.literal('Polygon'), coordinates: rings }),
      z.object({ type: z.literal('MultiPolygon'), coordinates: z.array(rings).min(1) }),
    ],
    { error: 'must be a GeoJSON Polygon or MultiPolygon; of a Feature, send the geometry' },
  )
  .describe('GeoJSON, so longitudes come first');

const zoneName = text(100);

const newZone = z
  .object({
    name: zoneName,
    fee: money,
    minimum_order: money.nullish(),
    radius_metres: z.number().positive().max(MAX_REACH_METRES).nullish(),
    polygon: area
      .superRefine((given, context) => {
        const message = faultOf(given);
        if (message) context.addIssue({ code: 'custom', message });
      })
      .nullish(),
    hours: z
      .array(openingHours)
      .max(28)
      .nullish()
      .describe("By the restaurant's clock. Always unless given."),
  })
  .refine(
    (zone) => (zone.radius_metres == null) !== (zone.polygon == null),
    'must have either radius_metres or polygon',
  )
  .transform((zone): Zone => ({
    name: zone.name,
    fee: formatMoney(zone.fee),
    minimum_order: zone.minimum_order == null ? null : formatMoney(zone.minimum_order),
    radius_metres: zone.radius_metres ?? null,
    polygon: zone.polygon ?? null,
    hours: zone.hours ?? [],
  }));

export const newZones = z.object({
  zones: z
    .array(newZone)
    .max(MAX_ZONES)
    .refine(
      (zones) => new Set(zones.map(({ name }) => comparable(name))).size === zones.length,
      'must not repeat a name',
    )
    .describe('The first that holds a place counts'),
  prep_minutes: z
    .int()
    .min(0)
    .max(240)
    .optional()
    .describe("The kitchen's time for an order when it is quiet. At first 15."),
});
export type NewZones = z.output<typeof newZones>;

export const resumption = z.object({ zone: zoneName.nullish().describe('All unless given') });
export type Resumption = z.output<typeof resumption>;

export const newPause = resumption.extend({
  minutes: z.int().min(1).max(10_080).nullish().describe('Until it is resumed, unless given'),
});
export type NewPause = z.output<typeof newPause>;

export const zoneList: z.ZodType<Zone[]> = z.array(
  z.object({
    name: z.string(),
    fee: moneyText,
    minimum_order: moneyText.nullable(),
    radius_metres: z.number().nullable(),
    polygon: area.nullable(),
    hours: z.array(openingHours),
  }),
);

export const pauseList: z.ZodType<Pause[]> = z.array(
  z.object({ zone: z.string().nullable().describe('Null for all'), until: timestamp.nullable() }),
);

export const zonesView = z
  .object({ location_id: z.string(), prep_minutes: z.int(), zones: zoneList, pauses: pauseList })
  .meta({ id: 'DeliveryZones' });
export type ZonesView = z.output<typeof zonesView>;

export const quoteRequest = z.object({
  destination: destination.partial(),
  location_id: handle
    .nullish()
    .describe('Unless given, the restaurant that can promise the earliest time'),
  order_value: money.nullish().describe("Held against the zone's minimum"),
  requested_at: instant.nullish().describe('As soon as possible unless given'),
});
export type QuoteRequest = z.output<typeof quoteRequest>;

export const quoteView = z
  .object({
    id: z.guid(),
    location_id: z.string(),
    zone: z.string(),
    fee: moneyText,
    minimum_order: moneyText.nullable(),
    ready_at: timestamp,
    promised_at: timestamp,
    expires_at: timestamp.describe('Until when an order can name it as its `quote_id`'),
  })
  .meta({ id: 'DeliveryQuote' });
export type QuoteView = z.output<typeof quoteView>;
