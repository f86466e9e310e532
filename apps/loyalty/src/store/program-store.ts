import { loyaltyProgram } from '@doorstep/messages';
import { Program, ProgramHistory } from '../domain/program.js';
import type { Program as ProgramRow } from '../generated/client.js';
import type { Db } from './database.js';

const terms = loyaltyProgram.omit({ version: true });

export function programOf(row: ProgramRow): Program {
  return new Program(row.version, terms.parse(row.terms), row.effectiveAt.getTime());
}

export async function loadPrograms(db: Db, tenantId: string): Promise<ProgramHistory> {
  const rows = await db.program.findMany({ where: { tenantId }, orderBy: { version: 'asc' } });
  return new ProgramHistory(rows.map(programOf));
}
