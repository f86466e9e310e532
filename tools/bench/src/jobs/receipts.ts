import { randomBytes } from 'node:crypto';
import { Registry } from '@doorstep/contracts';
import { Frontier, HASH_BYTES, type ReadSubtrees } from '@doorstep/merkle';
import { withConnection } from '@doorstep/messaging';
import { DoorstepClient, parseVerifierKey, verifyReceipt } from '@doorstep/sdk';
import { ANVIL_CHAIN_ID, type Deployment } from '@doorstep/testing';
import type pg from 'pg';
import { untilAnchored, untilDrained } from '../backlog.js';
import type { Bench } from '../bench.js';
import { drive, LoadClient, percentile } from '../load.js';
import { ProofClients } from '../proof-clients.js';

const DRIVERS = 50;
const PROOFS = 200;
const ROUNDS = 5;

interface Log {
  readonly size: number;
  readonly deployment: Deployment;
  /** Fetches the receipt of one proof after another. */
  readonly fetch: (number: number) => Promise<Buffer>;
}

/** Receipts through the gateway from two installations, which take turns. */
export async function run(bench: Bench): Promise<void> {
  const [small, large] = [await grow(bench, 10_000), await grow(bench, 1_000_000)];
  const time = async ({ size, fetch }: Log): Promise<number> => {
    const label = `receipts from ${size.toLocaleString('en')} entries`;
    return (await bench.measure(label, () => drive({ concurrency: 1, seconds: 2 }, fetch))).p50Ms;
  };
  const faulty = (await countFaulty(small)) + (await countFaulty(large));
  for (const { fetch } of [small, large]) await drive({ concurrency: 4, seconds: 3 }, fetch);

  const ratios: number[] = [];
  while (ratios.length < ROUNDS) ratios.push((await time(large)) / (await time(small)));
  console.log(`ratios: ${ratios.map((ratio) => ratio.toFixed(2)).join(', ')}`);
  bench.check('receipts that do not verify against the chain', faulty, { atMost: 0 });
  bench.check('median time, large log over small', percentile(ratios, 50), { atMost: 2 });
}

/** A receipt proves a key and a proof. The keys lie all over the log, and the proofs at its end. */
async function grow(bench: Bench, size: number): Promise<Log> {
  const deployment = await bench.deploy(['proximity', 'anchoring']);
  const [anchoring, doors] = [
    bench.databaseOf(deployment, 'anchoring'),
    ProofClients.of(deployment),
  ];
  for (let hired = 0; hired < DRIVERS; hired++) {
    await doors.hire(1);
    await pad(anchoring, deployment.tenant.id, size / DRIVERS);
  }
  const ids: string[] = [];
  while (ids.length < PROOFS) ids.push(await doors.prove());
  await untilDrained(deployment);
  await untilAnchored(anchoring, size);
  await anchoring.query('CHECKPOINT');
  const client = LoadClient.withKey(deployment.url, deployment.tenant.operator_key);
  const fetch = (number: number): Promise<Buffer> =>
    client.send('GET', `/api/v1/deliveries/${ids[number % PROOFS] ?? ''}/receipt`);
  return { size, deployment, fetch };
}

/** Appends random hashes as Anchoring would, under its lock. Through Kafka it would take minutes. */
function pad(anchoring: pg.Pool, tenantId: string, count: number): Promise<void> {
  return withConnection(anchoring, async (client) => {
    const one = async <T>(sql: string, ...values: unknown[]): Promise<T> =>
      (await client.query<[T]>({ text: sql, values, rowMode: 'array' })).rows[0]?.[0] as T;
    const read: ReadSubtrees = (subtrees) =>
      Promise.all(
        subtrees.map(async ({ last, level }) => {
          const stored = await one<Buffer>('SELECT subtrees FROM entries WHERE index = $1', last);
          return stored.subarray(level * HASH_BYTES, (level + 1) * HASH_BYTES);
        }),
      );
    await client.query(`BEGIN; SELECT pg_advisory_xact_lock(hashtextextended('append', 0))`);
    const first = BigInt(await one<string>('SELECT coalesce(max(index) + 1, 0) FROM entries'));
    const tree = await Frontier.at(first, read);
    const random = randomBytes(count * HASH_BYTES);
    const hashes = Array.from({ length: count }, (_, at) =>
      random.subarray(at * HASH_BYTES, (at + 1) * HASH_BYTES),
    );
    await client.query(
      `INSERT INTO entries (index, hash, tenant_id, subtrees)
       SELECT $1::bigint + n - 1, hash, $2, subtrees
       FROM unnest($3::bytea[], $4::bytea[]) WITH ORDINALITY AS added (hash, subtrees, n)`,
      [first, tenantId, hashes, hashes.map((hash) => Buffer.concat(tree.append(hash)))],
    );
    await client.query('COMMIT');
  });
}

/** Each receipt must verify as an outsider would check it, against a checkpoint of the whole log. */
async function countFaulty({ size, deployment, fetch }: Log): Promise<number> {
  if (!deployment.chain) throw new Error('The deployment has no chain');
  const contract = deployment.service('anchoring').settings.CHAIN_CONTRACT ?? '';
  const registry = new Registry(contract, deployment.chain.provider);
  const checkpointSize = async (root: Uint8Array): Promise<bigint> => {
    const held = await registry.checkpointSize(root);
    return held >= size ? held : 0n;
  };
  const client = new DoorstepClient({ url: deployment.url, key: deployment.tenant.operator_key });
  const trust = {
    logKey: parseVerifierKey((await client.call('GET /log')).verifier_key),
    witness: { chainId: ANVIL_CHAIN_ID, contract, checkpointSize },
  };
  let faulty = 0;
  for (let number = 0; number < PROOFS; number++) {
    const verdict = await verifyReceipt(JSON.parse((await fetch(number)).toString()), trust);
    if (!verdict.valid || !verdict.chain_checked) faulty++;
  }
  return faulty;
}
