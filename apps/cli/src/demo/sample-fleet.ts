import { DAY_MS, HOUR_MS, waitFor } from '@doorstep/kernel';
import type { DoorstepClient } from '@doorstep/sdk';
import { printSuccess } from '../terminal.js';

export const SAMPLE_DRIVER = 'sample-driver';

const ZONES = [
  { name: 'Nearby', radius_metres: 2000, fee: '3' },
  { name: 'Across town', radius_metres: 5000, fee: '5', minimum_order: '20' },
];
const VEHICLES = ['bicycle', 'scooter', 'van'] as const;
const SHIFT_MS = 6 * HOUR_MS;

/**
 * Only the sample driver is on shift at once. Nobody holds the others' phones, so a trip that the
 * planner offered them would go unanswered.
 */
export async function addSampleFleet(
  operator: DoorstepClient,
  locationIds: string[],
): Promise<void> {
  const tomorrow = Math.ceil((Date.now() + DAY_MS) / HOUR_MS) * HOUR_MS;
  const [starts_at, ends_at] = [tomorrow, tomorrow + SHIFT_MS].map((at) =>
    new Date(at).toISOString(),
  );
  await Promise.all(
    locationIds.map(async (location_id, at) => {
      await waitFor(`Delivery to hear of ${location_id}`, () =>
        operator.call('PUT /delivery-zones/{location_id}', {
          path: { location_id },
          body: { zones: ZONES },
        }),
      );
      const type = VEHICLES[at % VEHICLES.length];
      const { id } = await operator.call('POST /drivers', {
        body: { id: `sample-${location_id}`, name: `Sample Driver ${at + 2}`, vehicle: { type } },
      });
      await operator.call('POST /drivers/{id}/shifts', {
        path: { id },
        body: { location_ids: [location_id], starts_at, ends_at },
      });
    }),
  );
  await operator.call('POST /drivers', {
    body: { id: SAMPLE_DRIVER, name: 'Sample Driver', vehicle: { type: 'car' } },
  });
  await operator.call('POST /drivers/{id}/shifts', {
    path: { id: SAMPLE_DRIVER },
    body: { location_ids: locationIds },
  });
  printSuccess('Each restaurant gets its delivery zones, and the drivers their shifts');
}
