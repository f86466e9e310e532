import { type Caller, Calling, HandleParam, Resource, Route } from '@doorstep/service';
import { Get, Query, Res } from '@nestjs/common';
import type { FastifyReply } from 'fastify';
import { MenuReader, type Rendered, rendered } from './menu-reader.js';
import { printable, PRINTABLE_POLICY } from './printable.js';
import { schemaOrgMenu } from './schema-org.js';
import { menuQuery, type MenuQuery, menuView } from './schemas.js';

const allow = ['operator', 'auditor', 'partner', 'location'] as const;

/** RFC 9110, 13.1.2: any tag of the list matches, weak or strong. */
function send(reply: FastifyReply, type: string, { body, etag }: Rendered): void {
  const held = reply.request.headers['if-none-match'];
  reply.header('etag', etag).header('cache-control', 'private, no-cache');
  if (held === '*' || held?.includes(etag)) reply.status(304).send();
  else reply.header('content-type', `${type}; charset=utf-8`).send(body);
}

@Resource('locations/:id/menu', 'Menus')
export class MenusController {
  constructor(private readonly menus: MenuReader) {}

  @Get()
  @Route({
    allow,
    hasEtag: true,
    summary: "Read a location's menu in force, with an ETag",
    answer: menuView,
  })
  async read(
    @Calling() caller: Caller,
    @HandleParam() id: string,
    @Query({ schema: menuQuery }) { at }: MenuQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    send(reply, 'application/json', await this.menus.json(caller, id, at));
  }

  @Get('print')
  @Route({
    allow,
    hasEtag: true,
    summary: 'Read the menu as a page to print',
    produces: 'text/html',
  })
  async print(
    @Calling() caller: Caller,
    @HandleParam() id: string,
    @Query({ schema: menuQuery }) { at }: MenuQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const { locationName, menu } = await this.menus.view(caller, id, at);
    reply.header('content-security-policy', PRINTABLE_POLICY);
    send(reply, 'text/html', rendered(printable(locationName, menu)));
  }

  @Get('json-ld')
  @Route({
    allow,
    hasEtag: true,
    summary: 'Read the menu as a schema.org Menu',
    produces: 'application/ld+json',
  })
  async export(
    @Calling() caller: Caller,
    @HandleParam() id: string,
    @Query({ schema: menuQuery }) { at }: MenuQuery,
    @Res() reply: FastifyReply,
  ): Promise<void> {
    const { locationName, menu } = await this.menus.view(caller, id, at);
    send(reply, 'application/ld+json', rendered(schemaOrgMenu(locationName, menu)));
  }
}
