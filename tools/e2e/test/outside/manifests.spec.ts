import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { INNER_SERVICES, urlSettingOf } from '@doorstep/messages';
import { readSettings, wellKnownSecrets } from '@doorstep/service';
import { settingsSchemaOf } from '@doorstep/testing';
import { parseAllDocuments } from 'yaml';
import { doorstep } from '../local-stack.js';
import { composeProject, root, run, scratchFolder } from './tools.js';

const SERVICES = ['gateway', ...INNER_SERVICES];
const scratch = scratchFolder();

/** Reads each service's settings, and fails on a setting that no service knows. */
async function readAll(environmentOf) {
  const schemas = await Promise.all(SERVICES.map(settingsSchemaOf));
  const known = ['SERVICE', ...schemas.flatMap((schema) => Object.keys(schema.shape))];
  return SERVICES.map((name, at) => {
    expect(Object.keys(environmentOf(name)).filter((key) => !known.includes(key))).toEqual([]);
    return readSettings(schemas[at], environmentOf(name));
  });
}

describe.each(['local', 'production'])('the %s overlay', (overlay) => {
  let text, resources, secrets;
  const all = (kind) => resources.filter((each) => each.kind === kind);
  const one = (kind, name) => all(kind).find((each) => each.metadata.name === `doorstep-${name}`);

  beforeAll(async () => {
    text = await run('kustomize', ['build', `k8s/overlays/${overlay}`]);
    resources = parseAllDocuments(text).map((document) => document.toJS());
    await doorstep(['keys', join(scratch, overlay), '--origin', 'example.com/doorstep']);
    const { items } = JSON.parse(readFileSync(join(scratch, overlay, 'secrets.json'), 'utf8'));
    secrets = {
      ...Object.fromEntries(items.map((item) => [item.metadata.name, item.stringData])),
      // Those that docs/deployment.md has the operator make.
      'doorstep-kafka': { KAFKA_SASL_USERNAME: 'a-user', KAFKA_SASL_PASSWORD: crypto.randomUUID() },
      'doorstep-chain': { CHAIN_RPC_URL: 'https://node.example.com' },
      'doorstep-mail': { SMTP_URL: 'smtps://mail.example.com', SMTP_FROM: 'orders@example.com' },
    };
  });

  test("fits Kubernetes' schemas, which would catch a misspelt field", async () => {
    const validate = (manifests) => {
      writeFileSync(join(scratch, 'built.yaml'), manifests);
      return run('kubernetes-validate', ['--strict', '-k', '1.33', join(scratch, 'built.yaml')]);
    };
    expect((await validate(text)).match(/^INFO .* passed for/gm)).toHaveLength(resources.length);
    await expect(validate(text.replace('readinessProbe', 'readynessProbe'))).rejects.toThrow(
      'readyness',
    );
  });

  test("gives each service settings that its schema accepts, and no other service's secrets", async () => {
    const settings = await readAll((name) => {
      const [container] = one('Deployment', name).spec.template.spec.containers;
      const sources = container.envFrom.map(({ configMapRef, secretRef }) =>
        configMapRef
          ? all('ConfigMap').find((map) => map.metadata.name === configMapRef.name).data
          : secrets[secretRef.name],
      );
      expect(sources).not.toContain(undefined);
      return Object.assign({}, ...sources);
    });
    expect(settings.flatMap(wellKnownSecrets)).toEqual([]);
    expect(new Set(settings.map((each) => each.DATABASE_URL)).size).toBe(SERVICES.length);
    for (const name of INNER_SERVICES) {
      const { metadata, spec } = one('Service', name);
      expect(settings[0][urlSettingOf(name)]).toBe(`http://${metadata.name}:${spec.ports[0].port}`);
    }
    expect(all('Secret')).toEqual([]);
    expect(Object.keys(all('ConfigMap')[0].data).join()).not.toMatch(/(SECRET|KEY|PASSWORD)\b/);
  });

  test.each(SERVICES)('%s migrates first, and has its own scaling, budget and service', (name) => {
    const labels = { 'app.kubernetes.io/name': 'doorstep', 'app.kubernetes.io/component': name };
    const { metadata, spec } = one('Deployment', name).spec.template;
    expect([metadata.labels, one('Service', name).spec.selector]).toEqual([labels, labels]);
    expect(one('PodDisruptionBudget', name).spec.selector.matchLabels).toEqual(labels);
    expect(one('HorizontalPodAutoscaler', name).spec.scaleTargetRef.name).toBe(`doorstep-${name}`);
    expect(spec.initContainers[0].command.at(-1)).toBe('migrate');
    expect(spec.initContainers[0].envFrom.slice(0, 2)).toEqual(
      spec.containers[0].envFrom.slice(0, 2),
    );
  });

  test('every pod meets the restricted security profile, which the namespace enforces', () => {
    expect(all('Namespace')[0].metadata.labels['pod-security.kubernetes.io/enforce']).toBe(
      'restricted',
    );
    for (const { spec } of [...all('Deployment'), ...all('StatefulSet')].map(
      (w) => w.spec.template,
    )) {
      expect(spec.securityContext).toMatchObject({
        runAsNonRoot: true,
        seccompProfile: { type: 'RuntimeDefault' },
      });
      for (const { securityContext, resources } of [
        ...spec.containers,
        ...(spec.initContainers ?? []),
      ]) {
        expect(securityContext).toMatchObject({
          allowPrivilegeEscalation: false,
          capabilities: { drop: ['ALL'] },
        });
        expect(resources.limits).toHaveProperty('memory');
      }
    }
    expect(text).not.toMatch(/host(Path|Network|PID|IPC|Port)|privileged: true/);
  });
});

test("the local overlay's tracking links lead to the port that the manual forwards", async () => {
  const manual = readFileSync(join(root, 'docs/deployment.md'), 'utf8');
  const [, port] = /^kubectl port-forward .*doorstep-gateway (\d+)$/m.exec(manual);
  const built = await run('kustomize', ['build', 'k8s/overlays/local']);
  expect(/PUBLIC_URL: (\S+)/.exec(built)[1]).toBe(`http://localhost:${port}`);
});

test('Compose runs every service with a health check, and publishes two ports on loopback', async () => {
  const { services } = await composeProject();
  const [gateway] = await readAll((name) => services[name].environment);
  expect(INNER_SERVICES.map((name) => gateway[urlSettingOf(name)])).toEqual(
    INNER_SERVICES.map((name) => `http://${name}:3000`),
  );
  expect(wellKnownSecrets(services.anchoring.environment).sort()).toEqual([
    'CHAIN_PRIVATE_KEY',
    'DATABASE_URL',
    'DATA_SECRET',
    'LOG_SIGNING_KEY',
    'PRINCIPAL_SECRET',
  ]);
  const entries = Object.entries(services);
  expect(entries.filter(([, each]) => !each.healthcheck).map(([name]) => name)).toEqual([
    'contract',
    'migrate',
    'sample-tenant',
  ]);
  expect(
    entries.flatMap(([name, { ports = [] }]) => ports.map((port) => [name, port.host_ip])),
  ).toEqual([
    ['gateway', '127.0.0.1'],
    ['kafka', '127.0.0.1'],
  ]);
});

test('Compose gets by without start_interval, which Engines before 25 refuse', async () => {
  const checks = Object.values((await composeProject()).services).flatMap(
    ({ healthcheck }) => healthcheck ?? [],
  );
  expect(checks.filter((check) => 'start_interval' in check)).toEqual([]);
  // Those Engines make the first check only after a whole interval, and dependants wait for it.
  expect(new Set(checks.map(({ interval }) => interval))).toEqual(new Set(['5s', '10s']));
});

test("Prometheus passes the alerts' own tests, and can read every query of the dashboard", async () => {
  expect(await run('promtool', ['test', 'rules', 'ops/alerts.test.yml'])).toContain('SUCCESS');
  const { panels } = JSON.parse(readFileSync(join(root, 'ops/dashboard.json'), 'utf8'));
  const rules = panels.map(({ id, targets }) => ({
    record: `panel_${id}`,
    expr: targets[0].expr.replace('$__rate_interval', '5m'),
  }));
  writeFileSync(
    join(scratch, 'panels.yml'),
    JSON.stringify({ groups: [{ name: 'panels', rules }] }),
  );
  expect(await run('promtool', ['check', 'rules', join(scratch, 'panels.yml')])).toContain(
    `${panels.length} rules found`,
  );
});

test.each([
  ['openapi', (text) => text.replace('"/api/v1/sessions":', '"/api/v1/windows":')],
  ['asyncapi', (text) => text.replaceAll('"record_hash"', '"hash"')],
])('a change that breaks the %s document is caught', async (name, change) => {
  const repository = join(scratch, name);
  const commit =
    'git init -q && git add -A && git -c user.name=test -c user.email=test@example.com commit -qm base';
  await run('sh', [
    '-c',
    `mkdir -p "$0/docs" && cp -r tools "$0" && cp -r docs/reference "$0/docs" && cd "$0" && ${commit}`,
    repository,
  ]);
  writeFileSync(join(repository, 'tools/checks/releases.json'), '{ "0.0.1": "HEAD" }');
  const check = () => run(process.execPath, ['tools/breaking-changes.mjs'], { cwd: repository });
  expect(await check()).toContain('keeps its promises of HEAD');
  const path = join(repository, `docs/reference/${name}.json`);
  writeFileSync(path, change(readFileSync(path, 'utf8')));
  await expect(check()).rejects.toThrow(`${name}.json breaks`);
});
