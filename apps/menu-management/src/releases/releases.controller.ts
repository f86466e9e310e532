import {
  type Caller,
  Calling,
  IdParam,
  type Page,
  pageOf,
  Resource,
  Route,
} from '@doorstep/service';
import { Body, Delete, Get, Patch, Post, Query } from '@nestjs/common';
import { withReason, type WithReason } from '../items/schemas.js';
import { Drafts } from './drafts.js';
import { Publishing } from './publishing.js';
import {
  newEntries,
  type NewEntries,
  newEntry,
  type NewEntry,
  newRelease,
  type NewRelease,
  releaseChanges,
  type ReleaseChanges,
  releaseQuery,
  type ReleaseQuery,
  releaseSummary,
  type ReleaseSummary,
  releaseView,
  type ReleaseView,
} from './schemas.js';

const change = { allow: ['operator'], answer: releaseView } as const;
const readers = ['operator', 'auditor'] as const;

@Resource('menu/releases', 'Menu releases')
export class ReleasesController {
  constructor(
    private readonly drafts: Drafts,
    private readonly publishing: Publishing,
  ) {}

  @Post()
  @Route({ ...change, summary: 'Start a draft release', status: 201 })
  create(
    @Calling() caller: Caller,
    @Body({ schema: newRelease }) body: NewRelease,
  ): Promise<ReleaseView> {
    return this.drafts.create(caller, body);
  }

  @Get()
  @Route({ allow: readers, summary: 'List releases, newest first', answer: pageOf(releaseSummary) })
  list(
    @Calling() caller: Caller,
    @Query({ schema: releaseQuery }) query: ReleaseQuery,
  ): Promise<Page<ReleaseSummary>> {
    return this.drafts.list(caller, query);
  }

  @Get(':id')
  @Route({ allow: readers, summary: 'Read a release, with its difference', answer: releaseView })
  read(@Calling() caller: Caller, @IdParam() id: string): Promise<ReleaseView> {
    return this.drafts.read(caller, id);
  }

  @Patch(':id')
  @Route({ ...change, summary: "Change a draft's name, description, date or rollout" })
  update(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Body({ schema: releaseChanges }) body: ReleaseChanges,
  ): Promise<ReleaseView> {
    return this.drafts.update(caller, id, body);
  }

  @Delete(':id')
  @Route({ allow: ['operator'], summary: 'Delete a release that was never published', status: 204 })
  discard(@Calling() caller: Caller, @IdParam() id: string): Promise<void> {
    return this.drafts.discard(caller, id);
  }

  @Post(':id/items')
  @Route({ ...change, summary: 'Put an item in a draft' })
  addItem(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Body({ schema: newEntry }) body: NewEntry,
  ): Promise<ReleaseView> {
    return this.drafts.addItems(caller, id, [body]);
  }

  @Post(':id/items/batch')
  @Route({ ...change, summary: 'Put many items in a draft, all or none' })
  addItems(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Body({ schema: newEntries }) body: NewEntries,
  ): Promise<ReleaseView> {
    return this.drafts.addItems(caller, id, body.items);
  }

  @Delete(':id/items/:item_id')
  @Route({ ...change, summary: 'Take an item out of a draft' })
  withdrawItem(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @IdParam('item_id') itemId: string,
  ): Promise<ReleaseView> {
    return this.drafts.withdrawItem(caller, id, itemId);
  }

  @Post(':id/finalize')
  @Route({ ...change, summary: 'Freeze a draft, and see its difference from the menu' })
  finalize(@Calling() caller: Caller, @IdParam() id: string): Promise<ReleaseView> {
    return this.publishing.finalize(caller, id);
  }

  @Post(':id/publish')
  @Route({ ...change, summary: 'Publish a finalized release to every location' })
  publish(@Calling() caller: Caller, @IdParam() id: string): Promise<ReleaseView> {
    return this.publishing.publish(caller, id);
  }

  @Post(':id/rollback')
  @Route({ ...change, summary: 'Take a published release back' })
  rollBack(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Body({ schema: withReason }) body: WithReason,
  ): Promise<ReleaseView> {
    return this.publishing.rollBack(caller, id, body.reason);
  }
}
