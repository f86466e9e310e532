import { type ServiceDefinition, serviceSettings } from '@doorstep/service';
import { Module } from '@nestjs/common';
import { AllergensController } from './allergens/allergens.controller.js';
import { Allergens } from './allergens/allergens.js';
import { Clock } from './calendar.js';
import { Database } from './database.js';
import { ItemImport } from './items/item-import.js';
import { ItemsController } from './items/items.controller.js';
import { Items } from './items/items.js';
import { AdjustmentsController } from './locations/adjustments.controller.js';
import { Adjustments } from './locations/adjustments.js';
import { LocationFiles } from './locations/location-files.js';
import { LocationsController } from './locations/locations.controller.js';
import { Locations } from './locations/locations.js';
import { Rollout } from './locations/rollout.js';
import { MenuWrites } from './menu-writes.js';
import { MenuReader } from './menus/menu-reader.js';
import { MenusController } from './menus/menus.controller.js';
import { VersionProbe } from './menus/version-probe.js';
import { refusals } from './refusals.js';
import { Drafts } from './releases/drafts.js';
import { Publishing } from './releases/publishing.js';
import { ReleasesController } from './releases/releases.controller.js';
import { MenuPublisher } from './restaurants/menu-publisher.js';

@Module({
  controllers: [
    ItemsController,
    ReleasesController,
    LocationsController,
    AdjustmentsController,
    MenusController,
    AllergensController,
  ],
  providers: [
    Clock,
    MenuWrites,
    Items,
    ItemImport,
    Drafts,
    Publishing,
    Locations,
    LocationFiles,
    Adjustments,
    Rollout,
    VersionProbe,
    MenuReader,
    MenuPublisher,
    Allergens,
  ],
})
class MenuManagementModule {}

export const menuManagement: ServiceDefinition = {
  name: 'menu-management',
  module: MenuManagementModule,
  settings: serviceSettings,
  database: Database,
  prisma: new URL('../prisma/', import.meta.url),
  refusals,
};
