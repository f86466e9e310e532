// Session, challenge and proof in one bare process, on Proximity's own tables and indexes. Each
// request is one prepared statement. It has no keys to look up, no schemas, no policy and no events.
import { hash, randomBytes } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { newId } from '@doorstep/kernel';
import { LOOPBACK } from '@doorstep/local';
import fastify from 'fastify';
import pg from 'pg';
import secp256k1 from 'secp256k1';

interface Claims {
  order_id: string;
  customer_id: string;
  challenge_nonce: string;
  ephemeral_token_hash: string;
  timestamp: string;
  counter: number;
}

const TABLES = '../../../../apps/proximity/prisma/migrations/001.do.keys-sessions-and-proofs.sql';
const TENANT = newId();
const STATEMENTS = {
  register: `
    INSERT INTO driver_keys (id, tenant_id, dp_id, curve, public_key, record, registered_at)
    VALUES ($1, '${TENANT}', $2, 'secp256k1', $3, '', now())`,
  open: `
    INSERT INTO sessions (id, tenant_id, order_id, customer_id, token_type, rotating, token_guard,
      activated_by, opened_at, expires_at)
    VALUES ($1, '${TENANT}', $2, $3, 'BLE', false, $4, 'operator', now(), now() + '5 min')`,
  challenge: `
    INSERT INTO challenges (nonce, tenant_id, session_id, dp_id, expires_at)
    SELECT $1, tenant_id, id, $3, now() + '1 min' FROM sessions WHERE id = $2 AND completed_at IS NULL`,
  prove: `
    WITH spent AS (
      DELETE FROM challenges WHERE nonce = $2 AND session_id = $1 AND dp_id = $3 AND expires_at > now()
      RETURNING nonce
    ), completed AS (
      UPDATE sessions SET completed_at = now(), token_guard = NULL
      WHERE id = $1 AND (token_guard = $4) IS TRUE AND EXISTS (SELECT FROM spent) RETURNING *)
    INSERT INTO proofs (id, tenant_id, session_id, order_id, dp_id, driver_key_id, counter,
      evidence_hashes, record, signed_at, received_at)
    SELECT $5, tenant_id, id, order_id, $3, $6, $7, '{}', $8, $9, now() FROM completed`,
};

const pool = new pg.Pool({
  connectionString: process.env.DATABASE_URL,
  max: 16,
  idleTimeoutMillis: 0,
  // Each statement is planned while the tables are empty, and that plan is kept.
  options: '-c enable_seqscan=off',
});
await pool.query(readFileSync(new URL(TABLES, import.meta.url), 'utf8'));
const keys = new Map<string, { id: string; hex: string; point: Buffer }>();

async function write(name: keyof typeof STATEMENTS, ...values: unknown[]): Promise<void> {
  const { rowCount } = await pool.query({ name, text: STATEMENTS[name], values });
  if (rowCount !== 1) throw new Error(`${name} was refused`);
}

const server = fastify();

server.post<{ Body: { dp_id: string; public_key: string } }>(
  '/api/v1/dp/register',
  async ({ body: { dp_id, public_key: hex } }) => {
    const id = newId();
    await write('register', id, dp_id, hex);
    keys.set(dp_id, { id, hex, point: Buffer.from(hex, 'hex') });
    return { id };
  },
);

server.post<{ Body: Claims }>('/api/v1/sessions', async ({ body }) => {
  const [id, token] = [newId(), randomBytes(32).toString('hex')];
  await write('open', id, body.order_id, body.customer_id, hash('sha256', token, 'buffer'));
  return { session_id: id, ephemeral_token: token };
});

server.post<{ Params: { id: string }; Body: { dp_id: string } }>(
  '/api/v1/sessions/:id/challenge',
  async ({ params, body }) => {
    const nonce = randomBytes(16).toString('hex');
    await write('challenge', nonce, params.id, body.dp_id);
    return { challenge_nonce: nonce };
  },
);

server.post<{ Body: { session_id: string; dp_id: string; signed_blob: string } }>(
  '/api/v1/deliveries',
  async ({ body: { session_id, dp_id, signed_blob } }) => {
    const blob = Buffer.from(signed_blob, 'base64').toString();
    const { message, signature } = JSON.parse(blob) as { message: string; signature: string };
    const key = keys.get(dp_id);
    const lowS = secp256k1.signatureNormalize(Buffer.from(signature, 'hex'));
    if (!key || !secp256k1.ecdsaVerify(lowS, hash('sha256', message, 'buffer'), key.point)) {
      throw new Error('The signature does not hold');
    }
    const claims = JSON.parse(message) as Claims;
    const id = newId();
    const record = JSON.stringify({
      ...claims,
      event_id: id,
      tenant_id: TENANT,
      dp_public_key: key.hex,
      signed_message: message,
      dp_signature: signature,
      backend_received_at: new Date(),
    });
    const guard = Buffer.from(claims.ephemeral_token_hash.slice(-64), 'hex');
    const proof = [id, key.id, claims.counter, record, claims.timestamp];
    await write('prove', session_id, claims.challenge_nonce, dp_id, guard, ...proof);
    return { status: 'verified', event_id: id };
  },
);

await server.listen({ port: Number(process.env.PORT), host: LOOPBACK });
