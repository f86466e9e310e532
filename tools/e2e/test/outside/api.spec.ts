// The running API, held against its OpenAPI document.
import { INNER_SERVICES } from '@doorstep/messages';
import { Api, ok, outcome } from '@doorstep/testing';
import { AccessMatrix } from './api/access-matrix.js';
import { addSampleData } from './api/sample-data.js';
import { document, operations } from './api/operations.js';
import { samplesOf } from './api/samples.js';
import { runSchemathesis } from './api/schemathesis.js';
import { Tenant } from './api/tenant.js';
import { startMock, startWholeStack } from './api/whole-stack.js';
import { scratchFolder } from './tools.js';

const folder = scratchFolder();
let stack, mock, tenant, world, sampleOf;
beforeAll(async () => {
  [stack, mock] = await Promise.all([startWholeStack(), startMock()]);
  tenant = await Tenant.create(stack, mock.url);
  world = await addSampleData(tenant);
  sampleOf = samplesOf(world);
}, 240_000);
afterAll(async () => {
  await tenant?.market.stop();
  await stack?.stop();
  mock?.stop();
});

describe('the access matrix', () => {
  let matrix;
  beforeAll(async () => {
    matrix = await new AccessMatrix(world, sampleOf).prepare();
  });

  test.each(operations)('$name', async (operation) => {
    expect(await matrix.holesIn(operation)).toEqual([]);
  });

  test('it covers the document that is served, and every route that a service declares', async () => {
    const served = await ok(stack.api().get('~/openapi.json'));
    expect(served.paths).toEqual(document.paths);
    const covered = operations.map(({ method, template }) => `${method} ${template}`);
    expect(covered).toEqual(expect.arrayContaining([...matrix.servedBy.keys()]));
    expect(new Set(matrix.servedBy.values())).toEqual(new Set(INNER_SERVICES));
    console.log(`${operations.length} operations, ${matrix.cells} cells`);
  });

  test.each([
    ['anchoring', 'POST', '/internal/credentials'],
    ['anchoring', 'GET', '/internal/inclusions'],
    ['delivery', 'GET', '/internal/links/any'],
    ['proximity', 'GET', '/internal/proofs/any'],
    ...['locate', 'export', 'forget'].map((step) => [
      'delivery',
      'POST',
      `/internal/privacy/${step}`,
    ]),
  ])('only the gateway reaches %s at %s %s', async (service, method, template) => {
    const internal = { method, template, roles: ['operator'] };
    expect(await matrix.holesAtOwnPort(internal, {}, service)).toEqual([]);
    expect((await stack.api().send(method, `~${template}`)).status).toBe(404);
  });

  test('the gateway takes no principal from a caller', async () => {
    const answer = new Api(stack.url).get('/drivers', stack.principalHeader('delivery'));
    expect(await outcome(answer)).toEqual([401, 'key_required']);
  });

  describe('it fails', () => {
    const named = (name) => operations.find((each) => each.name === name);

    test('where a role gets in that the document leaves out, or the other way round', async () => {
      const misdeclared = { ...named('GET /drivers'), roles: ['operator', 'partner'] };
      expect(await matrix.holesIn(misdeclared)).toEqual([
        expect.stringMatching(/^auditor: wanted 403, got 200/),
        expect.stringMatching(/^partner: wanted a success, got 403/),
      ]);
    });

    test.each([
      ['GET /runs/{id}', /operator: wanted 404, got 200/],
      ['GET /runs', /operator: wanted no sight of/],
      ['POST /runs', /operator: wanted a refusal, got 201/],
    ])('where %s lets the other tenant in, as it does if that is the owner', async (name, hole) => {
      const leaky = await new AccessMatrix(world, sampleOf).prepare(tenant);
      expect(await leaky.holesIn(named(name))).toContainEqual(expect.stringMatching(hole));
    });

    test('where a port answers without a principal', async () => {
      const probe = { method: 'GET', template: '/health/live', roles: ['operator'] };
      expect(await matrix.holesAtOwnPort(probe, {}, 'loyalty')).toHaveLength(5);
    });

    test('for a new route that it has no ids for', async () => {
      const added = { ...named('GET /runs/{id}'), name: 'GET /vans/{id}', template: '/vans/{id}' };
      await expect(matrix.holesIn(added)).rejects.toThrow('GET /vans/{id} needs a sample');
    });
  });
});

test('Schemathesis finds no 5xx, and no answer that breaks the document', async () => {
  const flags = (
    process.env.SCHEMATHESIS_FLAGS ?? '--seed 1 --phases fuzzing --max-examples 10'
  ).split(' ');
  const statuses = await runSchemathesis({ world, sampleOf, folder, flags });

  const neverSucceeded = (kind) =>
    operations
      .filter(({ method, template }) => {
        const seen = Object.keys(statuses[`${method} ${template}`]?.[kind] ?? {});
        return !seen.some((status) => status < 300);
      })
      .map(({ name }) => name);
  const counts = Object.values(statuses).flatMap(Object.values).flatMap(Object.values);
  const unreached = neverSucceeded('generated');
  console.log(
    `${counts.reduce((sum, n) => sum + n)} requests. Of ${operations.length} operations, ` +
      `these succeeded only with their sample (${unreached.length}): ${unreached.join(', ')}`,
  );
  expect(neverSucceeded('sample')).toEqual([]);
}, 3_600_000);
