import { usableTimeZone } from '@doorstep/kernel';
import { locationCreated, locationUpdated } from '@doorstep/messages';
import { Consumes, type Received, WritePath } from '@doorstep/messaging';
import { Controller } from '@nestjs/common';
import type { Db } from '../database.js';
import type { Restaurant } from './domain/restaurant.js';
import { lockRestaurant } from './restaurant-store.js';

/** Keeps Delivery's projection of the locations. */
@Controller()
export class FromMenuManagement {
  constructor(private readonly writes: WritePath<Db>) {}

  @Consumes(locationCreated, locationUpdated)
  follow(event: Received<typeof locationCreated | typeof locationUpdated>): Promise<void> {
    const { payload, occurredAt: changedAt } = event;
    const { location_id: id, phone = null, phone_dialable = null, address = null } = payload;
    return this.writes.consume(event, async (change) => {
      const [{ db }, { tenantId }] = [change, change.origin];
      const known = await lockRestaurant(change, id, 'change');
      // A change that 0.1.0 published does not have the whole state. It had no address to change.
      if (payload.name === undefined || payload.time_zone === undefined) return;
      if (known && known.changedAt > changedAt) return;

      const details: Restaurant = { name: payload.name, phone, phone_dialable, address };
      const { latitude = null, longitude = null } = address ?? {};
      const data = {
        details,
        latitude,
        longitude,
        timeZone: usableTimeZone(payload.time_zone),
        changedAt,
      };
      await db.restaurant.upsert({
        where: { tenantId_id: { tenantId, id } },
        create: { tenantId, id, ...data },
        update: data,
      });
      await db.$executeRaw`
        UPDATE delivery_orders SET restaurant = ${JSON.stringify(details)}::jsonb WHERE id IN (
          SELECT id FROM delivery_orders WHERE tenant_id = ${tenantId}::uuid AND location_id = ${id}
            AND status IN ('pending', 'assigned', 'in_transit') ORDER BY id FOR UPDATE)`;
    });
  }
}
