import {
  type Caller,
  Calling,
  HandleParam,
  IdParam,
  type Page,
  pageOf,
  Resource,
  Route,
} from '@doorstep/service';
import { Body, Delete, Get, Post, Query } from '@nestjs/common';
import {
  type NewShift,
  newShift,
  type Positions,
  positions,
  type ShiftQuery,
  shiftQuery,
  type ShiftView,
  shiftView as answer,
} from './schemas.js';
import { Shifts } from './shifts.js';

@Resource('', 'Shifts')
export class ShiftsController {
  constructor(private readonly shifts: Shifts) {}

  @Post('drivers/:id/shifts')
  @Route({ allow: ['operator'], summary: 'Give a driver a shift', status: 201, answer })
  create(
    @Calling() caller: Caller,
    @HandleParam() id: string,
    @Body({ schema: newShift }) body: NewShift,
  ): Promise<ShiftView> {
    return this.shifts.create(caller, id, body);
  }

  @Post('drivers/:id/positions')
  @Route({ allow: ['operator', 'driver'], summary: 'Report where a driver on shift is', answer })
  report(
    @Calling() caller: Caller,
    @HandleParam() id: string,
    @Body({ schema: positions }) body: Positions,
  ): Promise<ShiftView> {
    return this.shifts.report(caller, id, body);
  }

  @Get('shifts')
  @Route({
    allow: ['operator', 'auditor', 'driver'],
    summary: 'List shifts, newest first',
    answer: pageOf(answer),
  })
  list(
    @Calling() caller: Caller,
    @Query({ schema: shiftQuery }) query: ShiftQuery,
  ): Promise<Page<ShiftView>> {
    return this.shifts.list(caller, query);
  }

  @Get('shifts/:id')
  @Route({ allow: ['operator', 'auditor', 'driver'], summary: 'Read a shift', answer })
  read(@Calling() caller: Caller, @IdParam() id: string): Promise<ShiftView> {
    return this.shifts.read(caller, id);
  }

  @Post('shifts/:id/end')
  @Route({ allow: ['operator', 'driver'], summary: 'End a shift now', answer })
  end(@Calling() caller: Caller, @IdParam() id: string): Promise<ShiftView> {
    return this.shifts.end(caller, id);
  }

  @Delete('shifts/:id')
  @Route({ allow: ['operator'], summary: 'Cancel a shift that has not begun', answer })
  cancel(@Calling() caller: Caller, @IdParam() id: string): Promise<ShiftView> {
    return this.shifts.cancel(caller, id);
  }
}
