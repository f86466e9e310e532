import { createReadStream, readFileSync } from 'node:fs';
import { messageOf, Unreadable } from '@doorstep/kernel';
import { type NoteVerifier, parseVerifierKey } from '@doorstep/merkle';
import {
  type EvidenceFile,
  hashEvidence,
  MAX_RECEIPT_BYTES,
  readReceiptFile,
  verifyReceipt,
  type Witness,
} from '@doorstep/receipt';
import { describeFileProblem } from '../files.js';
import { escapeControls, printError, printLine } from '../terminal.js';
import { printVerdict } from './report.js';

export interface VerifyOptions {
  readonly logKey: string;
  readonly rpc?: string;
  readonly contract?: string;
  readonly evidence?: readonly string[];
  readonly json?: boolean;
}

/** Returns the exit code: 0 valid, 1 invalid, 2 if no verdict could be reached. */
export async function verify(file: string, options: VerifyOptions): Promise<number> {
  try {
    const logKey = readLogKey(options.logKey);
    const receipt = await readReceipt(file);
    const evidence = (options.evidence ?? []).map(readEvidence);
    const verdict = await verifyReceipt(
      receipt,
      { logKey, witness: await witnessOf(options) },
      evidence,
    );
    if (options.json) printLine(JSON.stringify(verdict, null, 2));
    else printVerdict(verdict);
    return verdict.valid ? 0 : 1;
  } catch (error) {
    if (options.json) printLine(JSON.stringify({ valid: false, error: messageOf(error) }, null, 2));
    else printError(escapeControls(messageOf(error)));
    return 2;
  }
}

function readEvidence(name: string): EvidenceFile {
  try {
    return { name, hash: hashEvidence(readFileSync(name)) };
  } catch (cause) {
    throw new Error(`${name} ${describeFileProblem(cause)}.`, { cause });
  }
}

export function readLogKey(key: string): NoteVerifier {
  try {
    return parseVerifierKey(key.trim());
  } catch (cause) {
    const hint = 'It is the verifier_key of GET /api/v1/log.';
    throw new Error(`--log-key cannot be read: ${messageOf(cause)}. ${hint}`, { cause });
  }
}

async function readReceipt(file: string): Promise<unknown> {
  try {
    const source: AsyncIterable<Buffer> = file === '-' ? process.stdin : createReadStream(file);
    const chunks: Buffer[] = [];
    let size = 0;
    for await (const chunk of source) {
      chunks.push(chunk);
      if ((size += chunk.length) > MAX_RECEIPT_BYTES) break;
    }
    return readReceiptFile(Buffer.concat(chunks));
  } catch (cause) {
    const problem = cause instanceof Unreadable ? cause.message : describeFileProblem(cause);
    throw new Error(`${file === '-' ? 'The input' : file} ${problem}.`, { cause });
  }
}

async function witnessOf({ rpc, contract }: VerifyOptions): Promise<Witness | undefined> {
  if (rpc === undefined && contract === undefined) return undefined;
  if (rpc === undefined || contract === undefined) {
    throw new Error('--rpc and --contract go together. The address in a receipt is not trusted.');
  }
  return (await import('./witness.js')).witnessFromFlags(rpc, contract);
}
