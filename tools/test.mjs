// Starts PostgreSQL and Kafka, runs Jest against them, and ends with the count.
//   --containers   take both from Testcontainers
//   --no-kafka     leave Kafka out, for a quick run
// Every other argument goes to Jest.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';
import * as servers from '@doorstep/testing/servers';
import { checkTools, root } from './workspace.mjs';

const ownFlags = ['--containers', '--no-kafka'];
const args = process.argv.slice(2);
const [useContainers, skipKafka] = ownFlags.map((flag) => args.includes(flag));
const scratch = mkdtempSync(join(tmpdir(), 'doorstep-test-'));

async function findKafka() {
  if (skipKafka) throw new Error('--no-kafka was given');
  if (useContainers) return servers.startKafkaContainer();
  const given = process.env.KAFKA_BROKERS;
  if (given) return { address: given, description: 'from KAFKA_BROKERS', stop() {} };
  const reasons = [];
  try {
    if (servers.hasJavaAndMaven()) return await servers.startKafkaFromJars(scratch);
    reasons.push('Java and Maven are not both installed');
  } catch (error) {
    reasons.push(`the broker did not start from its jars (${error.message.trim()})`);
  }
  return servers.startKafkaContainer().catch((error) => {
    throw new Error(`KAFKA_BROKERS is not set; ${reasons[0]}; Testcontainers: ${error.message}`);
  });
}

/** CHROMIUM_PATH, or else the first Chromium or Chrome that is installed. */
function findBrowser() {
  const names = ['chromium', 'chromium-browser', 'google-chrome'];
  const onPath = (process.env.PATH ?? '')
    .split(delimiter)
    .flatMap((folder) => names.map((name) => join(folder, name)));
  const candidates = [...onPath, '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome'];
  return (process.env.CHROMIUM_PATH ? [process.env.CHROMIUM_PATH] : candidates).find(existsSync);
}
const browser = findBrowser();

function shout(what, why) {
  const bar = '!'.repeat(80);
  console.log(`\n${bar}\nLEFT OUT: ${what}.\nWhy: ${why}\n${bar}\n`);
}

async function runJest(postgres, kafka) {
  const report = join(scratch, 'report.json');
  // The services under test must not pick up the developer's own servers.
  const own = /^(KAFKA_|CHAIN_|DATABASE_URL$|DOORSTEP_(URL|KEY)$)/;
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !own.test(name)));
  const jest = spawn(
    process.execPath,
    [
      '--experimental-vm-modules',
      '--disable-warning=ExperimentalWarning',
      'node_modules/jest/bin/jest.js',
      '--json',
      `--outputFile=${report}`,
      ...args.filter((arg) => !ownFlags.includes(arg)),
    ],
    {
      cwd: root,
      stdio: 'inherit',
      env: {
        ...env,
        PATH: [checkTools, env.PATH].join(delimiter),
        TEST_BROWSER: browser ?? '',
        TEST_DATABASE_URL: postgres.address,
        TEST_KAFKA_BROKERS: kafka?.address ?? '',
      },
    },
  );
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => jest.kill(signal));
  const [code] = await once(jest, 'exit');
  const counts = existsSync(report) ? JSON.parse(readFileSync(report, 'utf8')) : {};
  const failed = (counts.numFailedTests ?? 0) + (counts.numRuntimeErrorTestSuites ?? 0);
  return { passed: counts.numPassedTests ?? 0, failed: Math.max(failed, code === 0 ? 0 : 1) };
}

console.log('Starting PostgreSQL and Kafka…');
const [postgres, kafka] = await Promise.allSettled([
  useContainers ? servers.startPostgresContainer() : servers.startEmbeddedPostgres(scratch),
  findKafka(),
]);
const kafkaIsRequired = useContainers || Boolean(process.env.REQUIRE_KAFKA);
const noBrowser = browser
  ? undefined
  : new Error('no Chromium was found. Install one, or set CHROMIUM_PATH');
const missing =
  postgres.reason ??
  (kafkaIsRequired ? kafka.reason : undefined) ??
  (process.env.REQUIRE_BROWSER ? noBrowser : undefined);

let counts = { passed: 0, failed: 1 };
try {
  if (missing) console.error(`The tests cannot run: ${missing.message}`);
  else {
    const used = [postgres, kafka].map((server) => server.value?.description ?? 'none');
    console.log(`PostgreSQL: ${used[0]}. Kafka: ${used[1]}.`);
    counts = await runJest(postgres.value, kafka.value);
  }
} finally {
  await Promise.all([postgres.value?.stop(), kafka.value?.stop()]);
  rmSync(scratch, { recursive: true, force: true });
}

if (kafka.reason && !missing)
  shout('every test on Kafka, the end-to-end ones included', kafka.reason.message);
if (noBrowser && !missing) shout('every test of the pages', noBrowser.message);
console.log(`${counts.passed} passed, ${counts.failed} failed`);
process.exitCode = counts.failed > 0 ? 1 : 0;
