import { pause } from '@doorstep/kernel';
import { INNER_SERVICES } from '@doorstep/messages';
import { backlogOf, createDatabase, type Deployment } from '@doorstep/testing';
import type pg from 'pg';
import { untilAnchored, untilDrained } from '../backlog.js';
import type { Bench } from '../bench.js';
import { drive, LoadClient, percentile, type Run } from '../load.js';
import { ENTRIES_FOR_A_PROOF, EVENTS_FOR_A_PROOF, ProofClients } from '../proof-clients.js';

const CONCURRENCY = 16;
const DRIVERS = 16;
const ROUNDS = 3;
const SECONDS = { warmUp: 45, baseline: 5, ours: 20 };

const load = (doors: ProofClients, seconds: number): Promise<Run> =>
  drive({ concurrency: CONCURRENCY, seconds }, () => doors.prove());

/** Session, challenge and proof with all seven services running, beside one bare process. */
export async function run(bench: Bench): Promise<void> {
  const deployment = await bench.deploy(INNER_SERVICES, { ANCHOR_INTERVAL_MS: '1000' });
  const anchoring = bench.databaseOf(deployment, 'anchoring');
  const url = await bench.startBaseline('bare-doorstep', { DATABASE_URL: await createDatabase() });
  const bare = new ProofClients(new LoadClient(url), () => Promise.resolve(new LoadClient(url)));
  const doors = ProofClients.of(deployment);
  await Promise.all([bare.hire(DRIVERS), doors.hire(DRIVERS)]);

  let proved = 0;
  const behindSeconds: number[] = [];
  /** The clock runs on until the last proof is anchored and every consumer has caught up. */
  const round = async (seconds: number): Promise<Run> => {
    const [done, behind] = await Promise.all([load(doors, seconds), nearEnd(deployment, seconds)]);
    const eventsPerSecond = (done.count * EVENTS_FOR_A_PROOF) / seconds;
    behindSeconds.push(behind.outboxSeconds + behind.lagRecords / eventsPerSecond);
    proved += done.count;
    await untilDrained(deployment);
    await untilAnchored(anchoring, proved * ENTRIES_FOR_A_PROOF);
    return done;
  };

  await load(bare, SECONDS.baseline);
  await round(SECONDS.warmUp);
  behindSeconds.length = 0;
  const ratios: number[] = [];
  while (ratios.length < ROUNDS) {
    // After sitting out a round it is cold again, and would run at little over half its speed.
    await load(bare, SECONDS.baseline);
    const baseline = await bench.measure('baseline', () => load(bare, SECONDS.baseline));
    const ours = await bench.measure('anchored proofs', () => round(SECONDS.ours));
    ratios.push(ours.perSecond / baseline.perSecond);
  }

  const logged = await countLogged(bench.databaseOf(deployment, 'proximity'), anchoring);
  console.log(`ratios: ${ratios.map((ratio) => ratio.toFixed(3)).join(', ')}`);
  bench.check('acknowledged proofs that are not anchored', proved - logged, { atMost: 0 });
  // A round starts with no backlog, so one that grew by a twentieth of the load would exceed this.
  bench.check('seconds of backlog as a round ends', Math.max(...behindSeconds), { atMost: 1 });
  bench.check('anchored proofs, of the baseline', percentile(ratios, 50), { atLeast: 0.25 });
}

/** Read while the load still runs: afterwards it would have begun to drain. */
async function nearEnd(deployment: Deployment, seconds: number): ReturnType<typeof backlogOf> {
  await pause((seconds - 1) * 1000);
  return backlogOf(deployment);
}

/** How many of Proximity's records lie under an anchored checkpoint. */
async function countLogged(proximity: pg.Pool, anchoring: pg.Pool): Promise<number> {
  const proofs = await proximity.query<{ hash: Buffer }>(
    `SELECT sha256(convert_to(record, 'UTF8')) AS hash FROM proofs`,
  );
  const { rows } = await anchoring.query<{ count: string }>(
    `SELECT count(*) FROM entries WHERE hash = ANY ($1)
       AND index < (SELECT max(size) FROM checkpoints WHERE anchored_at IS NOT NULL)`,
    [proofs.rows.map(({ hash }) => hash)],
  );
  return Number(rows[0]?.count);
}
