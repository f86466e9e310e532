import { z } from 'zod';
import { readDocument } from './document.js';
import { CODES, Failure } from './failure.js';
import { signatureJpeg, type Strokes } from './signature.js';
import { wallClock } from './times.js';
import { type Form, writeResponse, type Written } from './write.js';

export interface Receipt {
  readonly docId: string;
  readonly writtenAt: Date;
  readonly invoice: string;
  readonly customerId: string | null;
  readonly driverId: string | null;
  readonly deliveredAt: Date;
  readonly recipient: string | null;
  readonly strokes: Strokes | null;
}

export interface Seller {
  readonly form: Form;
  readonly senderId: string;
  readonly apiKey: string;
  readonly env: string | null;
  readonly timeZone: string;
}

export function writeReceipt(receipt: Receipt, seller: Seller): Written {
  const [date = '', time = ''] = wallClock(receipt.deliveredAt, seller.timeZone).split('T');
  const header = {
    DocID: receipt.docId,
    DocType: 'deliveryReceipt',
    SenderID: seller.senderId,
    apiKey: seller.apiKey,
    env: seller.env ?? '',
    Date: wallClock(receipt.writtenAt, seller.timeZone),
  };
  return writeResponse(seller.form, header, {
    CustomerID: receipt.customerId ?? '',
    DriverID: receipt.driverId ?? '',
    DeliveryDate: date,
    DeliveryTime: time,
    Recipient: receipt.recipient ?? '',
    SignatureCode: receipt.strokes ? signatureJpeg(receipt.strokes).toString('base64') : '',
    Delivery: { Invoice: receipt.invoice },
  });
}

/** The `Code` of a `deliveryResponse`, or null if the bytes are not one. A failure never reads 200. */
export function readDeliveryResponse(bytes: Buffer): number | null {
  try {
    const content = readDocument({ bytes, contentType: '' }).content();
    const status = content.text('Status')?.toUpperCase();
    const code = content.optional(
      'Code',
      z
        .string()
        .regex(/^\d{3}$/)
        .transform(Number),
    );
    if (code !== null && code !== CODES.done) return code;
    if (status === undefined) return code;
    return status === 'SUCCESS' ? CODES.done : CODES.sendAgain;
  } catch (error) {
    if (error instanceof Failure) return null;
    throw error;
  }
}
