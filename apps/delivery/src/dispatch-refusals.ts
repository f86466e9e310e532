// The part of `refusals` that is about restaurants, zones, quotes, shifts and trips.
import type { RefusalTable } from '@doorstep/service';
import type { ShiftRefusal } from './shifts/domain/shift.js';
import type { ZoneRefusal } from './zones/domain/zones.js';

type StoreRefusal =
  | `restaurant.${'not_found' | 'not_located'}`
  | `zone.${'unknown' | 'out_of_reach'}`
  | `quote.${'not_located' | 'unknown' | 'expired' | 'mismatch'}`
  | `shift.${'not_found' | 'not_begun' | 'begun' | 'cashed_up' | 'cash_changed'}`
  | 'driver.off_shift'
  | `trip.${'not_found' | 'outdated' | 'wrong_status'}`;

export const dispatchRefusals: RefusalTable<ZoneRefusal | ShiftRefusal | StoreRefusal> = {
  'restaurant.not_found': {
    status: 404,
    message: 'Delivery knows no location {location_id}. Create it, or give it an address.',
  },
  'restaurant.not_located': {
    status: 409,
    message:
      'The location {location_id} has no coordinates. Give its address a latitude and longitude.',
  },
  'zone.unknown': { status: 400, field: 'zone', message: 'The restaurant has no zone {zone}.' },
  'zone.out_of_reach': {
    status: 400,
    field: 'zones',
    message:
      'The zone {zone} reaches more than {kilometres} km from its restaurant. GeoJSON puts the longitude first.',
  },
  'quote.not_located': {
    status: 422,
    field: 'destination',
    message: 'The destination could not be located. Send its latitude and longitude.',
  },
  'quote.out_of_area': {
    status: 422,
    field: 'destination',
    message: 'No delivery zone holds this place.',
  },
  'quote.closed': {
    status: 422,
    message: 'The zone that holds this place is outside its hours at that time.',
  },
  'quote.paused': { status: 422, message: 'Delivery to this place is paused. Try again later.' },
  'quote.below_minimum': {
    status: 422,
    field: 'order_value',
    message: 'The minimum order for this place is {minimum}.',
  },
  'quote.unknown': {
    status: 422,
    field: 'quote_id',
    message: 'There is no such quote, or it expired long ago. Ask for a new one.',
  },
  'quote.expired': {
    status: 422,
    field: 'quote_id',
    message: 'The quote expired at {expired_at}. Ask for a new one.',
  },
  'quote.mismatch': {
    status: 422,
    field: 'quote_id',
    message: 'The quote is for another {what}. Ask for a new one.',
  },
  'shift.not_found': { status: 404, message: 'There is no such shift.' },
  'shift.ends_too_soon': {
    status: 400,
    field: 'ends_at',
    message: 'A shift must end after it starts.',
  },
  'shift.too_long': { status: 400, field: 'ends_at', message: 'A shift lasts at most 24 hours.' },
  'shift.overlaps': {
    status: 409,
    message:
      "It overlaps the driver's shift from {starts_at} to {ends_at}. A shift with no ends_at counts as 24 hours.",
  },
  'shift.not_begun': { status: 409, message: 'The shift has not begun. Cancel it instead.' },
  'shift.begun': { status: 409, message: 'The shift has begun, so it can only be ended.' },
  'shift.cashed_up': {
    status: 409,
    message: "The shift has been cashed up. Later payments go into the driver's next cash-up.",
  },
  'shift.cash_changed': {
    status: 409,
    field: 'expected',
    message: 'A payment has come in, and {expected} is now expected. Count again.',
  },
  'driver.off_shift': {
    status: 409,
    message: 'The driver is off shift, so no position is taken. Stop sending them.',
  },
  'trip.not_found': { status: 404, message: 'There is no such trip.' },
  'trip.outdated': { status: 409, message: 'The trip is out of date: {cause}.' },
  'trip.wrong_status': { status: 409, message: 'That cannot be done, since the trip is {status}.' },
};
