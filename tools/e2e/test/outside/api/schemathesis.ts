import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { run } from '../tools.js';
import { bodyOf, DOCUMENT, document, operations } from './operations.js';
import { Tenant } from './tenant.js';
import { startMock } from './whole-stack.js';

const here = (name) => fileURLToPath(new URL(name, import.meta.url));

/** The fields whose value the stack later calls. The hooks put the mock's URL in each. */
export const CALLED_FIELDS = ['sandbox_url', 'url'];

/** The names of a request's fields and parameters that look as if they held an address. */
export function addressFieldsOf({ declared }) {
  const found = new Set();
  const visit = (node, name) => {
    if (typeof node !== 'object' || node === null) return;
    const isAddress = /(^|_)(ur[li]|host|hostname|endpoint)s?$/.test(name);
    if (isAddress || /^(uri|hostname)/.test(node.format)) found.add(name);
    if (node.$ref) visit(document.components.schemas[node.$ref.split('/').at(-1)], name);
    for (const [key, child] of Object.entries(node)) {
      if (key !== 'properties') visit(child, name);
      else for (const [field, schema] of Object.entries(child)) visit(schema, field);
    }
  };
  visit(declared.requestBody, 'body');
  for (const { name, schema } of declared.parameters ?? []) visit(schema, name);
  return [...found];
}

/** Resolves with the count of each status by operation, and rejects with what was found. */
export async function runSchemathesis({ world, sampleOf, folder, flags }) {
  const unknown = operations.flatMap(addressFieldsOf).filter((f) => !CALLED_FIELDS.includes(f));
  if (unknown.length > 0) throw new Error(`Add ${unknown.join(', ')} to CALLED_FIELDS`);
  const { tenant } = world;
  // Settings are changed and quotas filled in another tenant, or later samples could not be made.
  const spare = await Tenant.create(tenant.stack, tenant.mockUrl);

  const mock = await startMock(async (url) => {
    const label = new URLSearchParams(url.split('?')[1]).get('for');
    const operation = operations.find(({ method, template }) => label === `${method} ${template}`);
    if (!operation) return undefined;
    const { roles, method, template } = operation;
    const sample = await sampleOf(operation);
    const isSetting = method === 'PUT' && !template.includes('{');
    const fillsQuota = ['POST /webhook-endpoints', 'POST /providers'].includes(operation.name);
    const key =
      { admin: tenant.stack.adminKey, customer: world.order.link }[roles.join()] ??
      (isSetting || fillsQuota ? spare : tenant).operatorKey;
    const { path, query = {}, headers = {}, type } = sample;
    const body = bodyOf(sample, key);
    const content = type
      ? { type, bytes: Buffer.from(body).toString('base64') }
      : body && { type: 'application/json', json: sample.body };
    const is_called_back = addressFieldsOf(operation).length > 0;
    return { key, path, query, headers, is_called_back, ...content };
  });

  const env = {
    PATH: process.env.PATH,
    PYTHONHASHSEED: '0',
    PYTHONDONTWRITEBYTECODE: '1',
    SCHEMATHESIS_HOOKS: here('hooks.py'),
    STACK_URL: tenant.stack.url,
    MOCK_URL: mock.url,
    CALLED_FIELDS: CALLED_FIELDS.join(' '),
    STATUSES_FILE: join(folder, 'statuses.json'),
  };
  const args = [
    '--config-file',
    here('schemathesis.toml'),
    'run',
    DOCUMENT,
    '--url',
    env.STACK_URL,
  ];
  await run('schemathesis', [...args, ...flags], { cwd: folder, env, timeout: 3_600_000 }).finally(
    () => mock.stop(),
  );
  return JSON.parse(readFileSync(env.STATUSES_FILE, 'utf8'));
}
