import { freeText, identifier, text, timestamp } from '@doorstep/kernel';
import { pageQuery } from '@doorstep/service';
import { z } from 'zod';
import { MAX_LINES } from '../invoices/domain/invoice.js';
import { quantity } from '../invoices/schemas.js';
import type { Confirmation } from './domain/handover.js';

const MAX_SIGNATURE_POINTS = 5000;

const strokes = z
  .array(z.array(z.array(z.number().min(-1e5).max(1e5)).length(2)).min(1))
  .min(1)
  .refine(
    (all) => all.flat().length <= MAX_SIGNATURE_POINTS,
    `must have at most ${MAX_SIGNATURE_POINTS} points`,
  )
  .describe('A drawn signature: strokes of [x, y] points at any scale, with y growing downward');

const lines = z
  .array(
    z.object({
      line: z.int().min(1).max(MAX_LINES).describe("Its place among the invoice's lines, from 1"),
      quantity: quantity.refine((value) => !value.startsWith('-'), 'must not be negative'),
    }),
  )
  .max(MAX_LINES)
  .refine(
    (all) => new Set(all.map(({ line }) => line)).size === all.length,
    'must not repeat a line',
  )
  .describe('What changed hands. A line that is left out did so in full.');

/** What a driver takes down at the door. */
export const doorFields = z.object({
  signature: freeText(200).nullish(),
  recipient_name: text(100).nullish(),
  signature_strokes: strokes.nullish(),
  lines: lines.nullish(),
});

export function toConfirmation(
  body: z.output<typeof doorFields> & { override_reason?: string | null | undefined },
): Confirmation {
  return {
    signature: body.signature ?? null,
    recipientName: body.recipient_name ?? null,
    signatureStrokes: body.signature_strokes ?? null,
    lines: body.lines ?? [],
    overrideReason: body.override_reason ?? null,
  };
}

export const signatureQuery = pageQuery(z.guid()).extend({
  invoice: identifier(50).optional(),
  customer_id: identifier(128).optional(),
  branch_id: identifier(128).optional(),
});
export type SignatureQuery = z.output<typeof signatureQuery>;

export const signatureView = z.object({
  delivery_order_id: z.guid(),
  order_id: z.string(),
  invoice: z.string().nullable(),
  customer_id: z.string().nullable(),
  branch_id: z.string().nullable(),
  driver_id: z.string().nullable(),
  recipient_name: z.string().nullable(),
  delivered_at: timestamp.nullable(),
  image_path: z.string().describe('Answers with the JPEG'),
});
export type SignatureView = z.output<typeof signatureView>;
