import { createCipheriv, createDecipheriv, createHmac, createSecretKey } from 'node:crypto';
import { hkdfSync, type KeyObject, randomBytes } from 'node:crypto';

const FORMAT = 1;
const NONCE_END = 1 + 12;
const TAG_END = NONCE_END + 16;

/**
 * Keeps what a service stores useless without its `DATA_SECRET`. The `context` of a value says
 * what it is and whose, so that a value moved to another row does not open or match there.
 */
export class Vault {
  private readonly sealKey: KeyObject;
  private readonly hashKey: KeyObject;

  constructor(secret: string) {
    const derive = (use: string): KeyObject =>
      createSecretKey(Buffer.from(hkdfSync('sha256', secret, 'doorstep', use, 32)));
    this.sealKey = derive('seal');
    this.hashKey = derive('hash');
  }

  /** HMAC-SHA256. */
  keyedHash(context: string, value: string | Uint8Array): Buffer<ArrayBuffer> {
    return createHmac('sha256', this.hashKey).update(`${context}\0`).update(value).digest();
  }

  /** AES-256-GCM, as a format byte, the nonce, the tag and the ciphertext. */
  seal(context: string, value: string | Uint8Array): Buffer<ArrayBuffer> {
    const nonce = randomBytes(NONCE_END - 1);
    const cipher = createCipheriv('aes-256-gcm', this.sealKey, nonce).setAAD(Buffer.from(context));
    const body = Buffer.concat([cipher.update(Buffer.from(value)), cipher.final()]);
    return Buffer.concat([Buffer.of(FORMAT), nonce, cipher.getAuthTag(), body]);
  }

  open(context: string, sealed: Uint8Array): string {
    return this.openBytes(context, sealed).toString();
  }

  openBytes(context: string, sealed: Uint8Array): Buffer {
    const decipher = createDecipheriv('aes-256-gcm', this.sealKey, sealed.subarray(1, NONCE_END))
      .setAAD(Buffer.from(context))
      .setAuthTag(sealed.subarray(NONCE_END, TAG_END));
    const body = decipher.update(sealed.subarray(TAG_END));
    try {
      return Buffer.concat([body, decipher.final()]);
    } catch (cause) {
      throw new Error('A stored secret does not open. Has DATA_SECRET changed?', { cause });
    }
  }
}
