import {
  type Caller,
  Calling,
  HandleParam,
  type Page,
  pageOf,
  Resource,
  Route,
} from '@doorstep/service';
import {
  importQuery,
  type ImportQuery,
  importReport,
  type ImportReport,
  TABLE_MEDIA_TYPES,
} from '@doorstep/tables';
import { Body, Get, Patch, Post, Query, type StreamableFile } from '@nestjs/common';
import { LocationFiles } from './location-files.js';
import { Locations } from './locations.js';
import { Rollout } from './rollout.js';
import {
  acknowledgement,
  type Acknowledgement,
  locationChanges,
  type LocationChanges,
  locationQuery,
  type LocationQuery,
  locationView,
  type LocationView,
  newLocation,
  type NewLocation,
  rolloutView,
  type RolloutView,
} from './schemas.js';

const readers = ['operator', 'auditor', 'partner'] as const;

@Resource('', 'Locations')
export class LocationsController {
  constructor(
    private readonly locations: Locations,
    private readonly files: LocationFiles,
    private readonly rollout: Rollout,
  ) {}

  @Post('locations')
  @Route({ allow: ['operator'], summary: 'Add a location', status: 201, answer: locationView })
  create(
    @Calling() caller: Caller,
    @Body({ schema: newLocation }) body: NewLocation,
  ): Promise<LocationView> {
    return this.locations.create(caller, body);
  }

  @Post('locations/import')
  @Route({
    allow: ['operator'],
    summary: 'Create or update locations from a CSV or xlsx file',
    upload: TABLE_MEDIA_TYPES,
    answer: importReport,
  })
  import(
    @Calling() caller: Caller,
    @Body() file: Buffer | undefined,
    @Query({ schema: importQuery }) query: ImportQuery,
  ): Promise<ImportReport> {
    return this.files.import(caller, file, query);
  }

  // Not under /locations, where a location may have the id `export`.
  @Get('menu/locations/export')
  @Route({ allow: ['operator', 'auditor'], summary: 'Export every location', produces: 'text/csv' })
  export(@Calling() caller: Caller): Promise<StreamableFile> {
    return this.files.export(caller);
  }

  @Get('locations')
  @Route({
    allow: readers,
    summary: 'List locations, or those that are behind',
    answer: pageOf(locationView),
  })
  list(
    @Calling() caller: Caller,
    @Query({ schema: locationQuery }) query: LocationQuery,
  ): Promise<Page<LocationView>> {
    return this.rollout.list(caller, query);
  }

  @Get('locations/:id')
  @Route({ allow: [...readers, 'location'], summary: 'Read a location', answer: locationView })
  read(@Calling() caller: Caller, @HandleParam() id: string): Promise<LocationView> {
    return this.rollout.read(caller, id);
  }

  @Patch('locations/:id')
  @Route({
    allow: ['operator'],
    summary: "Change a location's name, time zone, phone or address",
    answer: locationView,
  })
  update(
    @Calling() caller: Caller,
    @HandleParam() id: string,
    @Body({ schema: locationChanges }) body: LocationChanges,
  ): Promise<LocationView> {
    return this.locations.update(caller, id, body);
  }

  @Post('locations/:id/acknowledge')
  @Route({
    allow: ['operator', 'location'],
    summary: 'Say which release the tills have loaded',
    answer: locationView,
  })
  acknowledge(
    @Calling() caller: Caller,
    @HandleParam() id: string,
    @Body({ schema: acknowledgement }) body: Acknowledgement,
  ): Promise<LocationView> {
    return this.rollout.acknowledge(caller, id, body.release_id);
  }

  @Get('menu/rollout')
  @Route({
    allow: ['operator', 'auditor'],
    summary: 'Count the locations that are behind',
    answer: rolloutView,
  })
  count(@Calling() caller: Caller): Promise<RolloutView> {
    return this.rollout.count(caller);
  }
}
