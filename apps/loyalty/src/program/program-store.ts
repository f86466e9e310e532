import { loyaltyProgram } from '@doorstep/messages';
import type { RawSql } from '@doorstep/messaging';
import { z } from 'zod';
import type { Program as ProgramRow } from '../generated/client.js';
import { epochMsOf, selectRows } from '../json-rows.js';
import { Program, ProgramHistory } from './domain/program.js';

const terms = loyaltyProgram.omit({ version: true });

const storedProgram = z
  .object({ version: z.number(), terms, at: z.number() })
  .transform((row) => new Program(row.version, row.terms, row.at));

export function programOf(row: ProgramRow): Program {
  return storedProgram.parse({ ...row, at: row.effectiveAt.getTime() });
}

export async function loadPrograms(db: RawSql, tenantId: string): Promise<ProgramHistory> {
  const versions = `SELECT version, terms, ${epochMsOf('effective_at')} AS at
    FROM programs WHERE tenant_id = $1::uuid ORDER BY version`;
  return new ProgramHistory(await selectRows(db, storedProgram, versions, tenantId));
}
