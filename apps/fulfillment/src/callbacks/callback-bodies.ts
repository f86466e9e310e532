import { decodeText, isRecord, parseJson } from '@doorstep/kernel';
import { Vault } from '@doorstep/messaging';
import { Injectable } from '@nestjs/common';
import type { Callback } from '../generated/client.js';

/** A callback's bytes are kept exactly as they were signed, and sealed: they can hold anything. */
@Injectable()
export class CallbackBodies {
  constructor(private readonly vault: Vault) {}

  seal(id: string, bytes: Buffer): Buffer<ArrayBuffer> {
    return this.vault.seal(`callback:${id}`, bytes.toString('base64'));
  }

  textOf({ id, body }: Callback): string | null {
    return body && decodeText(Buffer.from(this.vault.open(`callback:${id}`, body), 'base64'));
  }

  payloadOf(callback: Callback): unknown {
    const event = parseJson(this.textOf(callback) ?? 'null');
    return isRecord(event) ? event.payload : null;
  }
}
