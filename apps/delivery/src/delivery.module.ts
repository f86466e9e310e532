import type { ServiceDefinition } from '@doorstep/service';
import { Notifier } from '@doorstep/service';
import { Module } from '@nestjs/common';
import { DriversController } from './drivers/drivers.controller.js';
import { Drivers } from './drivers/drivers.js';
import { FromOnlineOrdering } from './ordering/from-online-ordering.js';
import { OnlineOrders } from './ordering/online-orders.js';
import { FromProximity } from './orders/adaptors/from-proximity.js';
import { OrderChanges } from './orders/application/order-changes.js';
import { OrderRecords } from './orders/application/order-records.js';
import { Orders } from './orders/application/orders.js';
import { CommandsController } from './orders/http/commands.controller.js';
import { OrdersController } from './orders/http/orders.controller.js';
import { RecordsController } from './orders/http/records.controller.js';
import { refusals } from './refusals.js';
import { settings } from './settings.js';
import { Database } from './store/database.js';
import { SyncController } from './sync/sync.controller.js';
import { Sync } from './sync/sync.js';
import { CustomerNotices } from './tracking/customer-notices.js';
import { Links } from './tracking/links.js';
import { LinksController, TrackingController } from './tracking/tracking.controller.js';

@Module({
  controllers: [
    DriversController,
    SyncController,
    OrdersController,
    CommandsController,
    RecordsController,
    TrackingController,
    LinksController,
    FromProximity,
    FromOnlineOrdering,
  ],
  providers: [
    Drivers,
    Orders,
    OrderChanges,
    OrderRecords,
    Sync,
    OnlineOrders,
    Links,
    CustomerNotices,
    Notifier,
  ],
})
class DeliveryModule {}

export const delivery: ServiceDefinition = {
  name: 'delivery',
  module: DeliveryModule,
  settings,
  database: Database,
  prisma: new URL('../prisma/', import.meta.url),
  refusals,
};
