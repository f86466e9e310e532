import {
  type Caller,
  Calling,
  IdParam,
  type Page,
  pageOf,
  Resource,
  Route,
} from '@doorstep/service';
import { Get, Post, Query } from '@nestjs/common';
import { type TripQuery, tripQuery, type TripView, tripView as answer } from './schemas.js';
import { Trips } from './trips.js';

const READERS = ['operator', 'auditor', 'driver'] as const;

@Resource('trips', 'Trips')
export class TripsController {
  constructor(private readonly trips: Trips) {}

  @Get()
  @Route({
    allow: READERS,
    summary: "List the planner's trips, newest first",
    answer: pageOf(answer),
  })
  list(
    @Calling() caller: Caller,
    @Query({ schema: tripQuery }) query: TripQuery,
  ): Promise<Page<TripView>> {
    return this.trips.list(caller, query);
  }

  @Get(':id')
  @Route({ allow: READERS, summary: 'Read a trip', answer })
  read(@Calling() caller: Caller, @IdParam() id: string): Promise<TripView> {
    return this.trips.read(caller, id);
  }

  @Post(':id/assign')
  @Route({ allow: ['operator'], summary: 'Give a suggested trip to its driver', answer })
  assign(@Calling() caller: Caller, @IdParam() id: string): Promise<TripView> {
    return this.trips.assign(caller, id);
  }

  @Post(':id/dismiss')
  @Route({
    allow: ['operator'],
    summary: 'Turn a suggestion down, so that another driver is sought',
    answer,
  })
  dismiss(@Calling() caller: Caller, @IdParam() id: string): Promise<TripView> {
    return this.trips.dismiss(caller, id);
  }

  @Post(':id/accept')
  @Route({ allow: ['operator', 'driver'], summary: 'Accept a trip, as or for its driver', answer })
  accept(@Calling() caller: Caller, @IdParam() id: string): Promise<TripView> {
    return this.trips.accept(caller, id);
  }

  @Post(':id/decline')
  @Route({
    allow: ['operator', 'driver'],
    summary: 'Hand back the orders of a trip that have not left',
    answer,
  })
  decline(@Calling() caller: Caller, @IdParam() id: string): Promise<TripView> {
    return this.trips.decline(caller, id);
  }
}
