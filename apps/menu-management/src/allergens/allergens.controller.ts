import { type Caller, Calling, type Page, pageOf, Resource, Route } from '@doorstep/service';
import { Get, Post, Query } from '@nestjs/common';
import { Allergens } from './allergens.js';
import {
  correction,
  type Correction,
  outdatedMenu,
  type OutdatedMenu,
  outdatedQuery,
  type OutdatedQuery,
} from './schemas.js';

@Resource('menu/missing-allergens', 'Menus')
export class AllergensController {
  constructor(private readonly allergens: Allergens) {}

  @Get()
  @Route({
    allow: ['operator', 'auditor'],
    summary: 'List the menus in force that lack an allergen which an item is known to have',
    answer: pageOf(outdatedMenu),
  })
  list(
    @Calling() caller: Caller,
    @Query({ schema: outdatedQuery }) query: OutdatedQuery,
  ): Promise<Page<OutdatedMenu>> {
    return this.allergens.outdatedMenus(caller, query);
  }

  @Post('add')
  @Route({
    allow: ['operator'],
    summary: 'Add the missing allergens to every menu at once',
    answer: correction,
  })
  add(@Calling() caller: Caller): Promise<Correction> {
    return this.allergens.correct(caller);
  }
}
