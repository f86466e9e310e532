import { isDeepStrictEqual } from 'node:util';
import { loyaltyProgramChanged } from '@doorstep/messages';
import { WritePath } from '@doorstep/messaging';
import { type Caller, type Page, type PageRequest, toPage } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { Database, type Db } from '../database.js';
import { iso } from '../json-rows.js';
import { Ledger } from '../ledger/ledger.js';
import type { Program, Terms } from './domain/program.js';
import { loadPrograms, programOf } from './program-store.js';
import type { ProgramView } from './schemas.js';

function viewOf({ version, terms, effectiveAt }: Program): ProgramView {
  return { version, ...terms, effective_at: effectiveAt === null ? null : iso(effectiveAt) };
}

@Injectable()
export class Programs {
  constructor(
    private readonly writes: WritePath<Db>,
    private readonly db: Database,
  ) {}

  async read({ tenantId }: Caller): Promise<ProgramView> {
    return viewOf((await loadPrograms(this.db, tenantId)).current);
  }

  async history({ tenantId }: Caller, query: PageRequest<number>): Promise<Page<ProgramView>> {
    const rows = await this.db.program.findMany({
      where: { tenantId, version: { lt: query.cursor } },
      orderBy: { version: 'desc' },
      take: query.limit + 1,
    });
    const position = ({ version }: Program): string => String(version);
    return toPage(rows.map(programOf), query.limit, { view: viewOf, position });
  }

  replace(caller: Caller, terms: Terms): Promise<ProgramView> {
    return this.writes.commit(caller, async (change) => {
      const { programs, tenantId, now } = await Ledger.openExclusively(change);
      if (isDeepStrictEqual(terms, programs.current.terms)) return viewOf(programs.current);
      const [version, effectiveAt] = [programs.current.version + 1, new Date(now)];
      const data = { tenantId, version, terms, effectiveAt };
      const row = await change.db.program.create({ data });
      change.emit(loyaltyProgramChanged.of({ version, ...terms }, effectiveAt));
      return viewOf(programOf(row));
    });
  }
}
