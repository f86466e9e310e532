// What the production overlay lets in and out. No cluster runs here, so the policies are evaluated
// as Kubernetes' reference for NetworkPolicy describes them.
import { BlockList, isIPv6 } from 'node:net';
import { INNER_SERVICES, urlSettingOf } from '@doorstep/messages';
import { ANSWER_TIMEOUT_MS, MAX_UPLOAD_BYTES } from '@doorstep/service';
import { settingsSchemaOf } from '@doorstep/testing';
import { parseAllDocuments } from 'yaml';
import { run } from './tools.js';

const SERVICES = ['gateway', ...INNER_SERVICES];
const [PRIVATE, PUBLIC, PUBLIC_V6] = ['10.1.2.3', '203.0.113.9', '2001:db8::9'];

/** The usual ports of each setting's server, and those on which only a hosted one is reached. */
const OUTBOUND = {
  DATABASE_URL: { ports: [5432] },
  EVENT_LOG_URL: { ports: [5432] },
  KAFKA_BROKERS: { ports: [9092, 9093, 9094, 9096, 9194, 9196] },
  OTEL_EXPORTER_OTLP_ENDPOINT: { ports: [4318], hosted: [443] },
  SMTP_URL: { ports: [25, 465, 587, 2525] },
  OSRM_TABLE_URL: { ports: [443, 5000] },
  GEOCODER_URL: { ports: [443, 2322, 8080] },
  CHAIN_RPC_URL: { ports: [443, 8545] },
  WEBHOOKS_ALLOW_PRIVATE: { ports: [], hosted: [80, 443, 8443] },
};
/** Browsers call the first two, and the rest are our own pods. */
const NOT_OUTBOUND = ['PUBLIC_URL', 'MAP_TILE_URL', ...INNER_SERVICES.map(urlSettingOf)];

let resources;
const all = (kind) => resources.filter((each) => each.kind === kind);
beforeAll(async () => {
  const text = await run('kustomize', ['build', 'k8s/overlays/production']);
  resources = parseAllDocuments(text).map((document) => document.toJS());
});

function selects({ matchLabels = {}, matchExpressions = [] }, labels) {
  expect(matchExpressions.filter(({ operator }) => operator !== 'In')).toEqual([]);
  return (
    Object.entries(matchLabels).every(([key, value]) => labels[key] === value) &&
    matchExpressions.every(({ key, values }) => values.includes(labels[key]))
  );
}

function holds(cidr, address) {
  const [[network, prefix], list] = [cidr.split('/'), new BlockList()];
  const family = isIPv6(address) ? 'ipv6' : 'ipv4';
  if (isIPv6(network) !== isIPv6(address)) return false;
  list.addSubnet(network, Number(prefix), family);
  return list.check(address, family);
}

/** Whether a service may open a TCP connection to an address outside the cluster. */
function mayReach(name, address, port) {
  const deployment = all('Deployment').find((each) => each.metadata.name === `doorstep-${name}`);
  const isPort = (each) => (each.protocol ?? 'TCP') === 'TCP' && (each.port ?? port) === port;
  const isPeer = ({ ipBlock }) =>
    ipBlock && holds(ipBlock.cidr, address) && !ipBlock.except?.some((c) => holds(c, address));
  return all('NetworkPolicy')
    .filter(({ spec }) => selects(spec.podSelector, deployment.spec.template.metadata.labels))
    .flatMap(({ spec }) => spec.egress ?? [])
    .some(({ to, ports }) => (to?.some(isPeer) ?? true) && (ports?.some(isPort) ?? true));
}

test.each(SERVICES)('%s can reach every server that its settings can name', async (name) => {
  const outbound = Object.keys((await settingsSchemaOf(name)).shape).filter(
    (setting) =>
      /(URL|ENDPOINT|BROKERS|ALLOW_PRIVATE)$/.test(setting) && !NOT_OUTBOUND.includes(setting),
  );
  expect(Object.keys(OUTBOUND)).toEqual(expect.arrayContaining(outbound));
  const wanted = outbound.flatMap((setting) => {
    const { ports, hosted = [] } = OUTBOUND[setting];
    const at = (address, list) => list.map((port) => ({ setting, address, port }));
    const outside = [PUBLIC, PUBLIC_V6].flatMap((address) => at(address, [...ports, ...hosted]));
    return [...at(PRIVATE, ports), ...outside];
  });
  expect(wanted.filter(({ address, port }) => !mayReach(name, address, port))).toEqual([]);
});

test("no webhook reaches a private web server, and no service the cloud's metadata", () => {
  const reaching = (address, port) => SERVICES.filter((name) => mayReach(name, address, port));
  expect(reaching('169.254.169.254', 80)).toEqual([]);
  expect(reaching(PRIVATE, 80)).toEqual([]);
  expect(reaching(PRIVATE, 443)).toEqual(['delivery', 'anchoring']);
  expect(reaching(PUBLIC, 8443)).toEqual(['gateway', 'fulfillment']);
});

test('the Ingress takes the largest body that the gateway does, under either nginx controller', () => {
  const size = `${MAX_UPLOAD_BYTES / 1024 / 1024}m`;
  expect(all('Ingress')[0].metadata.annotations).toMatchObject({
    'nginx.ingress.kubernetes.io/proxy-body-size': size,
    'nginx.org/client-max-body-size': size,
  });
});

test('the Ingress waits longer than the gateway waits for a service', () => {
  const { annotations } = all('Ingress')[0].metadata;
  const seconds = annotations['nginx.ingress.kubernetes.io/proxy-read-timeout'];
  expect(Number(seconds) * 1000).toBeGreaterThan(ANSWER_TIMEOUT_MS);
  expect(annotations['nginx.org/proxy-read-timeout']).toBe(`${seconds}s`);
});
