import type { ServiceDefinition } from '@doorstep/service';
import { EventStreams, FleetJobCipher, FromTenants, Notifier } from '@doorstep/service';
import { Module } from '@nestjs/common';
import { Geocoder } from './addresses/geocoder.js';
import { Locator } from './addresses/locator.js';
import { AttemptsController } from './attempts/attempts.controller.js';
import { Attempts } from './attempts/attempts.js';
import { CashUpsController } from './cash/cash-ups.controller.js';
import { CashUps } from './cash/cash-ups.js';
import { Database } from './database.js';
import { DoorController } from './door/door.controller.js';
import { FromProximity } from './door/from-proximity.js';
import { Signatures } from './door/signatures.js';
import { DriversController } from './drivers/drivers.controller.js';
import { Drivers } from './drivers/drivers.js';
import { FiguresController } from './figures/figures.controller.js';
import { Figures } from './figures/figures.js';
import { FromFulfillment } from './fulfillment/from-fulfillment.js';
import { AddressBook } from './jdispatch/address-book.js';
import { Documents } from './jdispatch/documents.js';
import { JDispatchController } from './jdispatch/jdispatch.controller.js';
import { SellerReceipts } from './jdispatch/seller-receipts.js';
import { MessageListener } from './messages/message-listener.js';
import { MessagesController } from './messages/messages.controller.js';
import { Messages } from './messages/messages.js';
import { MessageStreams } from './messages/streams.js';
import { FromOnlineOrdering } from './ordering/from-online-ordering.js';
import { OnlineOrders } from './ordering/online-orders.js';
import { CommandsController } from './orders/commands.controller.js';
import { OrderChanges } from './orders/order-changes.js';
import { OrdersController } from './orders/orders.controller.js';
import { Orders } from './orders/orders.js';
import { personalData } from './personal-data.js';
import { PlanningLoop } from './planning/planning-loop.js';
import { DispatchPolicyController } from './planning/policy.controller.js';
import { refusals } from './refusals.js';
import { FromMenuManagement } from './restaurants/from-menu-management.js';
import { KitchenController } from './restaurants/kitchen.controller.js';
import { Kitchen } from './restaurants/kitchen.js';
import { RunsController } from './runs/runs.controller.js';
import { Runs } from './runs/runs.js';
import { StopOrderer } from './runs/stop-orderer.js';
import { OrderSearch } from './search/order-search.js';
import { settings } from './settings.js';
import { ShiftsController } from './shifts/shifts.controller.js';
import { Shifts } from './shifts/shifts.js';
import { SyncController } from './sync/sync.controller.js';
import { Sync } from './sync/sync.js';
import { CustomerNotices } from './tracking/customer-notices.js';
import { Links } from './tracking/links.js';
import { RevocationController } from './tracking/revocation.controller.js';
import { LinksController, TrackingController } from './tracking/tracking.controller.js';
import { OrderRecords } from './trails/order-records.js';
import { RecordsController } from './trails/records.controller.js';
import { Offers } from './trips/offers.js';
import { TripsController } from './trips/trips.controller.js';
import { Trips } from './trips/trips.js';
import { Quotes } from './zones/quotes.js';
import { QuotesController, ZonesController } from './zones/zones.controller.js';
import { Zones } from './zones/zones.js';

@Module({
  controllers: [
    FromTenants,
    DriversController,
    SyncController,
    OrdersController,
    CommandsController,
    RecordsController,
    DoorController,
    RunsController,
    AttemptsController,
    RevocationController,
    CashUpsController,
    KitchenController,
    ZonesController,
    QuotesController,
    ShiftsController,
    TripsController,
    DispatchPolicyController,
    FromMenuManagement,
    MessagesController,
    FiguresController,
    JDispatchController,
    TrackingController,
    LinksController,
    FromProximity,
    FromOnlineOrdering,
    FromFulfillment,
  ],
  providers: [
    Drivers,
    Orders,
    OrderChanges,
    OrderRecords,
    OrderSearch,
    Sync,
    Signatures,
    Runs,
    StopOrderer,
    Geocoder,
    Locator,
    Attempts,
    CashUps,
    Kitchen,
    Zones,
    Quotes,
    Shifts,
    Trips,
    Offers,
    PlanningLoop,
    Messages,
    MessageStreams,
    MessageListener,
    EventStreams,
    Figures,
    Documents,
    AddressBook,
    SellerReceipts,
    OnlineOrders,
    Links,
    CustomerNotices,
    Notifier,
    FleetJobCipher,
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
  personalData,
};
