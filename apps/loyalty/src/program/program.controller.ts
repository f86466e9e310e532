import {
  type Caller,
  Calling,
  type Page,
  pageOf,
  type PageRequest,
  Resource,
  Route,
} from '@doorstep/service';
import { Body, Get, Put, Query } from '@nestjs/common';
import { numberedQuery } from '../accounts/schemas.js';
import { READERS } from '../roles.js';
import type { Terms } from './domain/program.js';
import { Programs } from './programs.js';
import { programRequest, type ProgramView, programView } from './schemas.js';

@Resource('loyalty/program', 'Loyalty programme')
export class ProgramController {
  constructor(private readonly programs: Programs) {}

  @Get()
  @Route({ allow: READERS, summary: 'Read the programme', answer: programView })
  read(@Calling() caller: Caller): Promise<ProgramView> {
    return this.programs.read(caller);
  }

  @Put()
  @Route({ allow: ['operator'], summary: 'Replace the programme from now on', answer: programView })
  replace(
    @Calling() caller: Caller,
    @Body({ schema: programRequest }) terms: Terms,
  ): Promise<ProgramView> {
    return this.programs.replace(caller, terms);
  }

  @Get('versions')
  @Route({ allow: READERS, summary: 'List its changes, newest first', answer: pageOf(programView) })
  history(
    @Calling() caller: Caller,
    @Query({ schema: numberedQuery }) query: PageRequest<number>,
  ): Promise<Page<ProgramView>> {
    return this.programs.history(caller, query);
  }
}
