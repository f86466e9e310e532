// One service for all of these, since starting it takes longer than they do.
import { TestService } from '@doorstep/testing';
import { delivery } from '../src/delivery.module.js';
import { forecasts } from './dispatch/forecasts.js';
import { shifts } from './dispatch/shifts.js';
import { trips } from './dispatch/trips.js';
import { zones } from './dispatch/zones.js';

const setting = { service: null };
beforeAll(async () => {
  setting.service = await TestService.start(delivery, { PLAN_EVERY_MS: '25' });
});
// Earlier tests' orders would be planned again and again.
afterEach(() =>
  setting.service.pool.query(
    "UPDATE delivery_orders SET status = 'cancelled' WHERE closed_at IS NULL",
  ),
);
afterAll(() => setting.service.stop());

describe('zones and quotes', () => zones(setting));
describe('drivers and shifts', () => shifts(setting));
describe('forecasts', () => forecasts(setting));
describe('trips', () => trips(setting));
