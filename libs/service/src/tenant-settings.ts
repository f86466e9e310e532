// A request brings its tenant's settings in the principal. An event or a timer has no principal,
// so a service that needs them there lists `FromTenants` among its controllers.
import { type ORDER_NUMBERS, tenantSettingsAnnounced } from '@doorstep/messages';
import { Consumes, type RawSql, type Received, WritePath } from '@doorstep/messaging';
import { Controller } from '@nestjs/common';

export interface TenantSettings {
  readonly timeZone: string;
  readonly currency: string;
  readonly country: string | null;
  /** Whether two locations may give the same number to different online orders. */
  readonly orderNumbers: (typeof ORDER_NUMBERS)[number];
}

/** Until the gateway's announcement has arrived. */
const UNANNOUNCED: TenantSettings = {
  timeZone: 'UTC',
  currency: 'USD',
  country: null,
  orderNumbers: 'chain_wide',
};

export async function readTenantSettings(db: RawSql, tenantId: string): Promise<TenantSettings> {
  const [settings] = await db.$queryRawUnsafe<TenantSettings[]>(
    `SELECT time_zone AS "timeZone", currency, country, order_numbers AS "orderNumbers"
     FROM messaging.tenant_settings WHERE tenant_id = $1::uuid`,
    tenantId,
  );
  return settings ?? UNANNOUNCED;
}

@Controller()
export class FromTenants {
  constructor(private readonly writes: WritePath) {}

  @Consumes(tenantSettingsAnnounced)
  follow(event: Received<typeof tenantSettingsAnnounced>): Promise<void> {
    const { version, time_zone, currency, country, order_numbers } = event.payload;
    return this.writes.consume(event, async ({ db, origin }) => {
      await db.$executeRawUnsafe(
        `INSERT INTO messaging.tenant_settings AS known VALUES ($1::uuid, $2, $3, $4, $5, $6)
         ON CONFLICT (tenant_id) DO UPDATE
         SET (version, time_zone, currency, country, order_numbers) = ($2, $3, $4, $5, $6)
         WHERE known.version < $2`,
        ...[origin.tenantId, version, time_zone, currency, country, order_numbers],
      );
    });
  }
}
