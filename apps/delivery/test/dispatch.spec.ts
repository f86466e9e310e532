// One service for all of these, since starting it takes longer than they do.
import { TestService } from '@doorstep/testing';
import { delivery } from '../src/delivery.module.js';
import { addresses, Geocoder } from './dispatch/addresses.js';
import { followUps } from './dispatch/follow-ups.js';
import { forecasts } from './dispatch/forecasts.js';
import { shifts } from './dispatch/shifts.js';
import { trips } from './dispatch/trips.js';
import { zones } from './dispatch/zones.js';

const setting = { service: null, geocoder: new Geocoder() };
beforeAll(async () => {
  const GEOCODER_URL = await setting.geocoder.listen();
  setting.service = await TestService.start(delivery, {
    PLAN_EVERY_MS: '25',
    GEOCODER_URL,
    GEOCODER_EVERY_MS: '200',
  });
});
// Earlier tests' orders would be planned again and again.
afterEach(() =>
  setting.service.pool.query(
    "UPDATE delivery_orders SET status = 'cancelled', closed_at = now() WHERE closed_at IS NULL",
  ),
);
afterAll(async () => {
  await setting.service.stop();
  setting.geocoder.close();
});

describe('zones and quotes', () => zones(setting));
describe('drivers and shifts', () => shifts(setting));
describe('forecasts', () => forecasts(setting));
describe('trips', () => trips(setting));
describe('addresses', () => addresses(setting));
describe('when it goes wrong', () => followUps(setting));
