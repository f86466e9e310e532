// Runs each benchmark in jobs/, or those that are named, on real Kafka and a durable PostgreSQL.
//   npm run bench -- [NAME…]
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { startEmbeddedPostgres, startKafkaFromJars } from '@doorstep/testing/servers';
import { Bench } from './bench.js';
import { watchHost } from './usage.js';

const folder = new URL('jobs/', import.meta.url);
const known = readdirSync(folder).flatMap((file) => /^(.*)\.js$/.exec(file)?.[1] ?? []);
const names = process.argv.length > 2 ? process.argv.slice(2) : known;
const unknown = names.filter((name) => !known.includes(name));
if (unknown.length > 0) {
  console.error(`There is no benchmark ${unknown.join(', ')}. There are: ${known.join(', ')}.`);
  process.exit(2);
}

const scratch = mkdtempSync(join(tmpdir(), 'doorstep-bench-'));
const [postgres, kafka] = await Promise.all([
  startEmbeddedPostgres(scratch, true),
  startKafkaFromJars(scratch),
]);
process.env.TEST_DATABASE_URL = postgres.address;
process.env.TEST_KAFKA_BROKERS = kafka.address;
console.log(
  `${availableParallelism()} cores of ${cpus()[0]?.model ?? '?'}, Node ${process.version}`,
);

const outcomes: boolean[] = [];
try {
  for (const name of names) {
    console.log(`\n== ${name}`);
    const job = (await import(new URL(`${name}.js`, folder).href)) as {
      run: (bench: Bench) => Promise<void>;
    };
    const bench = new Bench(scratch, [postgres.process, kafka.process]);
    const stolenShare = watchHost();
    await job.run(bench).finally(() => bench.close());
    console.log(`The host took ${Math.round(100 * stolenShare())}% of the CPU meanwhile.`);
    outcomes.push(...bench.outcomes);
  }
} finally {
  await Promise.all([postgres.stop(), kafka.stop()]);
  rmSync(scratch, { recursive: true, force: true });
}
const missed = outcomes.filter((met) => !met).length;
console.log(`\n${outcomes.length - missed} targets met, ${missed} missed`);
process.exit(missed > 0 ? 1 : 0);
