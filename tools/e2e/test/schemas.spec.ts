import { existsSync } from 'node:fs';
import { INNER_SERVICES } from '@doorstep/messages';
import { createDatabase, schemaDrift } from '@doorstep/testing';

test.each(['gateway', ...INNER_SERVICES])(
  "%s's migrations give its Prisma schema",
  async (name) => {
    const folder = new URL(`../../../apps/${name}/prisma/`, import.meta.url);
    expect(existsSync(folder)).toBe(true);
    expect(await schemaDrift(folder, await createDatabase())).toBe('');
  },
);
