import type { ServiceDefinition } from '@doorstep/service';
import { serviceSettings } from '@doorstep/service';
import { Module } from '@nestjs/common';
import { DriversController } from './drivers/drivers.controller.js';
import { Drivers } from './drivers/drivers.js';
import { FromProximity } from './orders/adaptors/from-proximity.js';
import { Orders } from './orders/application/orders.js';
import { OrdersController } from './orders/http/orders.controller.js';
import { refusals } from './refusals.js';
import { Database } from './store/database.js';

@Module({
  controllers: [DriversController, OrdersController, FromProximity],
  providers: [Drivers, Orders],
})
class DeliveryModule {}

export const delivery: ServiceDefinition = {
  name: 'delivery',
  module: DeliveryModule,
  settings: serviceSettings,
  database: Database,
  prisma: new URL('../prisma/', import.meta.url),
  refusals,
};
