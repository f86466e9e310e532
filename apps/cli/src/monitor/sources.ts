import { z } from 'zod';
import { requireHttpUrl } from '../urls.js';
import { readLogKey } from '../verify/verify.js';
import { connectRegistry, unreachable } from '../verify/witness.js';
import type { Sources } from './observe.js';

const TIMEOUT_MS = 10_000;
const MAX_ANSWER_BYTES = 64 * 1024;
const consistency = z.object({ proof: z.array(z.base64()) });

export interface SourceOptions {
  readonly url: string;
  readonly logKey: string;
  readonly rpc: string;
  readonly contract: string;
}

async function fetchText(url: string): Promise<string> {
  const answer = await fetch(url, { redirect: 'error', signal: AbortSignal.timeout(TIMEOUT_MS) });
  const body: AsyncIterable<Uint8Array> | [] = answer.body ?? [];
  let bytes = Buffer.alloc(0);
  for await (const chunk of body) {
    bytes = Buffer.concat([bytes, chunk]);
    if (bytes.length > MAX_ANSWER_BYTES) throw new Error("the log's answer is too long");
  }
  if (!answer.ok) throw new Error(`the log answered ${answer.status}`);
  return bytes.toString();
}

export async function connectSources(options: SourceOptions): Promise<Sources> {
  requireHttpUrl('--url', options.url);
  const logKey = readLogKey(options.logKey);
  const registry = await connectRegistry(options.rpc, options.contract);
  if (!(await registry.isDeployed().catch(unreachable))) {
    throw new Error(`There is no contract at ${registry.address}.`);
  }
  const log = `${options.url.replace(/\/$/, '')}/api/v1/log`;
  return {
    logKey,
    checkpoint: () => fetchText(`${log}/checkpoint`),
    consistency: async (from, to) => {
      const text = await fetchText(`${log}/consistency?from=${from}&to=${to}`);
      return consistency.parse(JSON.parse(text)).proof.map((hash) => Buffer.from(hash, 'base64'));
    },
    anchored: () => registry.latestCheckpoint().catch(unreachable),
  };
}
