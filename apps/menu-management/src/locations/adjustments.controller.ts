import { type Caller, Calling, HandleParam, IdParam, Resource, Route } from '@doorstep/service';
import { Body, Delete, Get, Put } from '@nestjs/common';
import { Adjustments } from './adjustments.js';
import {
  adjustmentsView,
  type AdjustmentsView,
  override,
  type Override,
  soldOut,
  type SoldOut,
} from './schemas.js';

const headOffice = { allow: ['operator'], answer: adjustmentsView } as const;
const kitchen = { allow: ['operator', 'location'], answer: adjustmentsView } as const;

@Resource('locations/:id', 'Locations')
export class AdjustmentsController {
  constructor(private readonly adjustments: Adjustments) {}

  @Get('adjustments')
  @Route({
    allow: ['operator', 'auditor', 'location'],
    summary: "Read a location's own prices, exclusions and sold-out items",
    answer: adjustmentsView,
  })
  read(@Calling() caller: Caller, @HandleParam() id: string): Promise<AdjustmentsView> {
    return this.adjustments.read(caller, id);
  }

  @Put('overrides/:item_id')
  @Route({
    ...headOffice,
    summary: 'Give a location its own price for an item, or exclude the item',
  })
  override(
    @Calling() caller: Caller,
    @HandleParam() location_id: string,
    @IdParam('item_id') item_id: string,
    @Body({ schema: override }) body: Override,
  ): Promise<AdjustmentsView> {
    return this.adjustments.override(caller, { location_id, item_id }, body);
  }

  @Delete('overrides/:item_id')
  @Route({ ...headOffice, summary: 'Follow the chain again for an item' })
  clearOverride(
    @Calling() caller: Caller,
    @HandleParam() location_id: string,
    @IdParam('item_id') item_id: string,
  ): Promise<AdjustmentsView> {
    return this.adjustments.clearOverride(caller, { location_id, item_id });
  }

  @Put('sold-out/:item_id')
  @Route({ ...kitchen, summary: 'Mark an item sold out until a time' })
  markSoldOut(
    @Calling() caller: Caller,
    @HandleParam() location_id: string,
    @IdParam('item_id') item_id: string,
    @Body({ schema: soldOut }) body: SoldOut,
  ): Promise<AdjustmentsView> {
    return this.adjustments.markSoldOut(caller, { location_id, item_id }, body.until);
  }

  @Delete('sold-out/:item_id')
  @Route({ ...kitchen, summary: 'Bring a sold-out item back early' })
  restock(
    @Calling() caller: Caller,
    @HandleParam() location_id: string,
    @IdParam('item_id') item_id: string,
  ): Promise<AdjustmentsView> {
    return this.adjustments.restock(caller, { location_id, item_id });
  }
}
