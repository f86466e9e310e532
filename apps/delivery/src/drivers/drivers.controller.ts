import { handle } from '@doorstep/kernel';
import {
  type Caller,
  Calling,
  HandleParam,
  type Page,
  pageOf,
  pageQuery,
  type PageRequest,
  Resource,
  Route,
} from '@doorstep/service';
import { Body, Get, Patch, Post, Query } from '@nestjs/common';
import { Drivers } from './drivers.js';
import {
  type DriverChanges,
  driverChanges,
  type DriverView,
  driverView,
  newDriver,
  type NewDriver,
} from './schemas.js';

@Resource('drivers', 'Drivers')
export class DriversController {
  constructor(private readonly drivers: Drivers) {}

  @Post()
  @Route({ allow: ['operator'], summary: 'Add a driver', status: 201, answer: driverView })
  add(
    @Calling() caller: Caller,
    @Body({ schema: newDriver }) body: NewDriver,
  ): Promise<DriverView> {
    return this.drivers.add(caller, body);
  }

  @Get()
  @Route({ allow: ['operator', 'auditor'], summary: 'List drivers', answer: pageOf(driverView) })
  list(
    @Calling() caller: Caller,
    @Query({ schema: pageQuery(handle) }) page: PageRequest,
  ): Promise<Page<DriverView>> {
    return this.drivers.list(caller, page);
  }

  @Get(':id')
  @Route({ allow: ['operator', 'auditor', 'driver'], summary: 'Read a driver', answer: driverView })
  read(@Calling() caller: Caller, @HandleParam() id: string): Promise<DriverView> {
    return this.drivers.read(caller, id);
  }

  @Patch(':id')
  @Route({
    allow: ['operator'],
    summary: "Change a driver's name, phone or vehicle",
    answer: driverView,
  })
  update(
    @Calling() caller: Caller,
    @HandleParam() id: string,
    @Body({ schema: driverChanges }) body: DriverChanges,
  ): Promise<DriverView> {
    return this.drivers.update(caller, id, body);
  }
}
