// Writes the files that follow from the code. With --check it only says which are stale.
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { asyncApiDocument, INNER_SERVICES } from '@doorstep/messages';
import { createEventLog, Deployment, ok } from '@doorstep/testing';
import { startEmbeddedPostgres } from '@doorstep/testing/servers';
import { format, resolveConfig } from 'prettier';
import { eventsPage } from './reference/events-page.mjs';
import { settingsPage } from './reference/settings-page.mjs';
import { outsideDependencies } from './shipped.mjs';
import { root } from './workspace.mjs';

/** As the gateway serves it, with every service running. */
async function openApiDocument() {
  const scratch = mkdtempSync(join(tmpdir(), 'doorstep-generate-'));
  const postgres = await startEmbeddedPostgres(scratch);
  process.env.TEST_DATABASE_URL = postgres.address;
  let deployment;
  try {
    deployment = await Deployment.start(INNER_SERVICES, await createEventLog('embedded'));
    return await ok(deployment.api().get('~/openapi.json'));
  } finally {
    await deployment?.stop();
    await postgres.stop();
    rmSync(scratch, { recursive: true });
  }
}

function manifest() {
  const own = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
  const { dependencies, optionalDependencies } = outsideDependencies();
  const { node } = own.optionalDependencies;
  return { ...own, dependencies, optionalDependencies: { ...optionalDependencies, node } };
}

const json = (value) => `${JSON.stringify(value, null, 2)}\n`;
const style = await resolveConfig(join(root, 'README.md'));
const markdown = (text) => format(text, { ...style, parser: 'markdown' });

const files = {
  'docs/reference/openapi.json': json(await openApiDocument()),
  'docs/reference/asyncapi.json': json(asyncApiDocument()),
  'docs/reference/events.md': await markdown(eventsPage()),
  'docs/reference/settings.md': await markdown(await settingsPage()),
  'package.json': json(manifest()),
};

for (const [name, text] of Object.entries(files)) {
  const path = join(root, name);
  if (existsSync(path) && readFileSync(path, 'utf8') === text) continue;
  if (process.argv.includes('--check')) {
    console.error(`${name} is stale. Run npm run generate.`);
    process.exitCode = 1;
  } else {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
    console.log(`Wrote ${name}${name === 'package.json' ? '; run npm install' : ''}`);
  }
}
