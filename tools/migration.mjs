// Prints the SQL that takes a service from its migrations to its Prisma schema.
//   npm run -s migration -- delivery > next.sql
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { schemaDrift } from '@doorstep/testing';
import { startEmbeddedPostgres } from '@doorstep/testing/servers';

const folder = new URL(`../apps/${process.argv[2]}/prisma/`, import.meta.url);
if (!existsSync(folder)) {
  console.error('Name a service: npm run -s migration -- delivery');
  process.exit(2);
}
const scratch = mkdtempSync(join(tmpdir(), 'doorstep-migration-'));
const postgres = await startEmbeddedPostgres(scratch);
try {
  console.log(await schemaDrift(folder, postgres.address));
} finally {
  await postgres.stop();
  rmSync(scratch, { recursive: true });
}
