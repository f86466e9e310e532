import {
  describeFields,
  type FieldError,
  instant,
  isRecord,
  parseFields,
  text,
  timestamp,
} from '@doorstep/kernel';
import { readLater } from '@doorstep/service';
import { z } from 'zod';
import { driverView } from '../drivers/schemas.js';
import { messageView } from '../messages/schemas.js';
import { orderView } from '../orders/views.js';
import { runView } from '../runs/schemas.js';
import { shiftView } from '../shifts/schemas.js';
import { tripView } from '../trips/schemas.js';
import type { Operation, Queued } from './domain/queue.js';
import { QUEUEABLE } from './operation-store.js';

const MAX_OPERATIONS = 2000;

/** Wrapped, so that a field at fault is named from `data` down. */
const BODIES = new Map([...QUEUEABLE].map(([type, data]) => [type, z.object({ data })]));

const sentOperation = z.object({
  id: text(128).describe("Unique among one driver's operations"),
  type: z.enum([...QUEUEABLE.keys()]),
  delivery_order_id: z.guid().toLowerCase().nullish().describe('Required, except for `one_off`'),
  occurred_at: instant,
  data: z.unknown().optional().describe('The body of the route that `type` names'),
});

const WHOLE = new Map<unknown, z.ZodType>(
  [...QUEUEABLE].map(([type, data]) => [type, sentOperation.extend({ data })]),
);

/** Each operation is read by itself later, so that a bad one does not spoil the upload. */
export const upload = z.object({
  operations: z
    .array(
      readLater(
        z.unknown().meta({ ...z.toJSONSchema(sentOperation, { io: 'input' }), $schema: undefined }),
        ({ type }) => WHOLE.get(type),
      ),
    )
    .max(MAX_OPERATIONS),
});
export type Upload = z.output<typeof upload>;

const result = z.object({
  id: z.string().nullable(),
  outcome: z.enum(['applied', 'duplicate', 'deferred', 'refused']),
  code: z.string().optional(),
  flagged: z.literal(true).optional().describe('It is kept, and the dispatcher has been told'),
  detail: z.string().optional(),
  errors: z.array(z.object({ field: z.string(), message: z.string() })).optional(),
});
export type Result = z.output<typeof result>;

export const uploaded = z.object({ results: z.array(result) });
export type Uploaded = z.output<typeof uploaded>;

export const download = z.object({
  server_time: timestamp,
  currency: z.string().describe("The tenant's, which tips are in"),
  driver: driverView,
  shift: shiftView.nullable().describe('The one that is on, or else the next'),
  trips: z.array(tripView).describe("The planner's trips that the open orders belong to"),
  delivery_orders: z.array(orderView).describe('Every open order of the driver, oldest first'),
  runs: z.array(runView).describe('Those with an open stop, oldest first'),
  cancelled_orders: z.array(orderView).describe('The newest 100 that wait for a `retire`'),
  messages: z.array(messageView).describe('The newest 500 that are unread, oldest first'),
});
export type Download = z.output<typeof download>;

export const operationView = z.object({
  id: z.string(),
  driver_id: z.string(),
  type: z.string(),
  data: z.unknown(),
  outcome: z.enum(['applied', 'deferred', 'refused']),
  code: z.string().nullable(),
  flagged: z.boolean(),
  occurred_at: timestamp,
  received_at: timestamp,
});
export type OperationView = z.output<typeof operationView>;

export function viewOperation(operation: Operation): OperationView {
  const { id, type, data, outcome, code, flagged } = operation;
  return {
    id,
    driver_id: operation.driverId,
    type,
    data: JSON.parse(data ?? 'null'),
    outcome,
    code,
    flagged,
    occurred_at: operation.occurredAt.toISOString(),
    received_at: operation.receivedAt.toISOString(),
  };
}

/** Reads one operation, or says why it is refused. */
export function readOperation(sent: unknown, driverId: string, now: Date): Queued | Result {
  const invalid = (errors: FieldError[]): Result => ({
    id: isRecord(sent) && typeof sent.id === 'string' ? sent.id : null,
    outcome: 'refused',
    code: 'invalid_request',
    detail: `The operation is not valid: ${describeFields(errors)}.`,
    errors,
  });
  const head = parseFields(sentOperation, sent);
  if (head.errors) return invalid(head.errors);
  const { id, type, delivery_order_id: deliveryOrderId, occurred_at: occurredAt } = head.value;
  const data = head.value.data ?? {};
  const body = parseFields(BODIES.get(type) ?? z.never(), { data });
  if (body.errors) return invalid(body.errors);
  if (!deliveryOrderId && !body.value.data.scanned) {
    return invalid([{ field: 'delivery_order_id', message: 'is required' }]);
  }
  return {
    command: body.value.data,
    operation: {
      id,
      driverId,
      // A scanned invoice is given its order when it is taken in.
      deliveryOrderId: deliveryOrderId ?? '',
      type,
      data: JSON.stringify(data),
      occurredAt,
      receivedAt: now,
      outcome: 'deferred',
      code: null,
      flagged: false,
    },
  };
}
