// Reads the registry contract over JSON-RPC with `fetch` alone, so that a page can do it too.
import { CheckpointLookup, type Send } from '@doorstep/contracts/lookup';
import { backoffMs, isRecord, messageOf, pause } from '@doorstep/kernel';
import type { Witness } from '@doorstep/receipt';
import { base64 } from '@scure/base';

const TIMEOUT_MS = 10_000;
const TRIES_WHEN_THROTTLED = 6;

/** The contract at `contract`, as the node at `rpcUrl` shows it. Take both from a trusted source. */
export async function connectWitness(rpcUrl: string, contract: string): Promise<Required<Witness>> {
  if (!/^0x[0-9a-f]{40}$/i.test(contract)) {
    throw new Error("The contract's address must be 0x and 40 hex digits.");
  }
  const send = senderTo(rpcUrl);
  const chainId = Number(await send('eth_chainId', []).catch(unreadable));
  if (!Number.isSafeInteger(chainId) || chainId < 1) unreadable('the node gave no chain id');
  // An address with no code has accepted nothing. That is a verdict, not a failure to ask.
  const isDeployed = (await send('eth_getCode', [contract, 'latest']).catch(unreadable)) !== '0x';
  const lookUp = (root: Uint8Array): CheckpointLookup => new CheckpointLookup(send, contract, root);
  return {
    chainId,
    contract,
    checkpointSize: async (root) => (isDeployed ? lookUp(root).size().catch(unreadable) : 0n),
    acceptedAt: (root, hints) => lookUp(root).acceptedAt(hints),
  };
}

function unreadable(cause: unknown): never {
  throw new Error(`The chain could not be read: ${messageOf(cause)}.`);
}

/** No error repeats the URL, which often holds a key. */
function senderTo(rpcUrl: string): Send {
  const url = URL.canParse(rpcUrl) ? new URL(rpcUrl) : null;
  if (!url || !/^https?:$/.test(url.protocol)) {
    throw new Error("The node's URL must begin with http:// or https://.");
  }
  const headers = new Headers({ 'content-type': 'application/json' });
  if (url.username || url.password) {
    // `fetch` refuses a URL that holds these.
    const login = decodeURIComponent(`${url.username}:${url.password}`);
    headers.set('authorization', `Basic ${base64.encode(new TextEncoder().encode(login))}`);
    url.username = url.password = '';
  }
  return async (method, params) => {
    const body = JSON.stringify({ jsonrpc: '2.0', id: 1, method, params });
    for (let tries = 1; ; tries++) {
      const signal = AbortSignal.timeout(TIMEOUT_MS);
      const response = await fetch(url, { method: 'POST', headers, body, signal }).catch(noAnswer);
      const answer: unknown = await response.json().catch(() => null);
      if (response.status !== 429 || tries === TRIES_WHEN_THROTTLED) {
        return resultOf(answer, response.status);
      }
      await pause(backoffMs(tries));
    }
  };
}

function noAnswer(error: unknown): never {
  const code = isRecord(error) && isRecord(error.cause) ? error.cause.code : undefined;
  throw new Error(`the node did not answer${typeof code === 'string' ? ` (${code})` : ''}`);
}

function resultOf(answer: unknown, status: number): unknown {
  if (isRecord(answer) && answer.error) throw new Error(messageOf(answer.error));
  if (isRecord(answer) && 'result' in answer) return answer.result;
  throw new Error(`the node's answer is not JSON-RPC (HTTP ${status})`);
}
