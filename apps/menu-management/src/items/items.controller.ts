import {
  type Caller,
  Calling,
  IdParam,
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
import { Body, Get, Patch, Post, Query } from '@nestjs/common';
import { ItemImport } from './item-import.js';
import { Items } from './items.js';
import type { ItemChanges, ItemQuery, ItemView, NewItem, NewPrice, WithReason } from './schemas.js';
import { itemChanges, itemQuery, itemView, newItem, newPrice, withReason } from './schemas.js';

const change = { allow: ['operator'], answer: itemView } as const;
// Items hold costs and recipes, so partners and locations read the menu instead.
const readers = ['operator', 'auditor'] as const;

@Resource('menu/items', 'Menu items')
export class ItemsController {
  constructor(
    private readonly items: Items,
    private readonly imports: ItemImport,
  ) {}

  @Post()
  @Route({ ...change, summary: 'Create an item', status: 201 })
  create(@Calling() caller: Caller, @Body({ schema: newItem }) body: NewItem): Promise<ItemView> {
    return this.items.create(caller, body);
  }

  @Post('import')
  @Route({
    allow: ['operator'],
    summary: 'Create or update items from a CSV or xlsx file',
    upload: TABLE_MEDIA_TYPES,
    answer: importReport,
  })
  import(
    @Calling() caller: Caller,
    @Body() file: Buffer | undefined,
    @Query({ schema: importQuery }) query: ImportQuery,
  ): Promise<ImportReport> {
    return this.imports.run(caller, file, query);
  }

  @Get()
  @Route({ allow: readers, summary: 'List items', answer: pageOf(itemView) })
  list(
    @Calling() caller: Caller,
    @Query({ schema: itemQuery }) query: ItemQuery,
  ): Promise<Page<ItemView>> {
    return this.items.list(caller, query);
  }

  @Get(':id')
  @Route({ allow: readers, summary: 'Read an item, with its price history', answer: itemView })
  read(@Calling() caller: Caller, @IdParam() id: string): Promise<ItemView> {
    return this.items.read(caller, id);
  }

  @Patch(':id')
  @Route({ ...change, summary: 'Change the fields that are sent' })
  update(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Body({ schema: itemChanges }) body: ItemChanges,
  ): Promise<ItemView> {
    return this.items.update(caller, id, body);
  }

  @Post(':id/price')
  @Route({ ...change, summary: 'Set the price from a date' })
  setPrice(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Body({ schema: newPrice }) body: NewPrice,
  ): Promise<ItemView> {
    return this.items.setPrice(caller, id, body);
  }

  @Post(':id/retire')
  @Route({ ...change, summary: 'Retire an item' })
  retire(
    @Calling() caller: Caller,
    @IdParam() id: string,
    @Body({ schema: withReason }) body: WithReason,
  ): Promise<ItemView> {
    return this.items.retire(caller, id, body.reason);
  }
}
