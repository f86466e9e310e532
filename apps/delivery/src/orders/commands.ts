// The one table of commands. A route and a queued operation of the same name read the same body
// and run the same rule.
import { accept, identifier, instant, money, text } from '@doorstep/kernel';
import { ISSUE_TYPES, PAYMENT_METHODS } from '@doorstep/messages';
import { z } from 'zod';
import { returnGoods } from '../attempts/domain/attempts.js';
import { recordPayment } from '../cash/domain/payment.js';
import { confirm, confirmScanned } from '../door/domain/handover.js';
import { doorFields, toConfirmation } from '../door/schemas.js';
import { bareInvoice, orderIdOf } from '../invoices/domain/invoice.js';
import { recordLocations } from '../trails/domain/trail.js';
import type { Command } from './domain/command.js';
import type { CommandContext, DeliveryOrder, OrderDecision } from './domain/delivery-order.js';
import { review } from './domain/flags.js';
import { cancel, dispatch, fail, reportIssue, retire } from './domain/lifecycle.js';

const MAX_POINTS = 5000;

/** Six decimals are about ten centimetres. */
export const degrees = (limit: number): z.ZodType<number, number> =>
  z
    .number()
    .min(-limit)
    .max(limit)
    .transform((value) => Math.round(value * 1e6) / 1e6);

export const point = z.object({
  latitude: degrees(90),
  longitude: degrees(180),
  recorded_at: instant,
});
const dated = z.object({ occurred_at: instant.nullish() });
const reasoned = dated.extend({ reason: text(500) });

function command<Body extends z.output<typeof dated>>(
  nature: Command['nature'],
  body: z.ZodType<Body>,
  rule: (order: DeliveryOrder, body: Body, context: CommandContext) => OrderDecision,
): z.ZodType<Command> {
  return body.transform((given): Command => ({
    nature,
    occurredAt: given.occurred_at ?? null,
    decide: (order, context) => rule(order, given, context),
  }));
}

/** What a driver can do, online or from a queue. */
export const DRIVER_COMMANDS = {
  dispatch: command('start', dated, (order, _, context) => dispatch(order, context)),
  locations: command(
    'record',
    dated.extend({ points: z.array(point).min(1).max(MAX_POINTS) }),
    (order, { points }, context) => {
      const read = points.map(({ latitude, longitude, recorded_at }) => ({
        latitude,
        longitude,
        recordedAt: recorded_at,
      }));
      return recordLocations(order, read, context);
    },
  ).transform((read): Command => ({ ...read, needsTrail: true })),
  confirm: command(
    'step',
    dated.extend({
      ...doorFields.shape,
      override_reason: text(500)
        .nullish()
        .describe('Lets an operator waive a required proof or signature'),
    }),
    (order, body, context) => confirm(order, toConfirmation(body), context),
  ),
  one_off: dated
    .extend({
      ...doorFields.shape,
      invoice: identifier(40).describe('The number that was scanned'),
      branch_id: identifier(9).nullish(),
      customer_id: identifier(128).nullish(),
    })
    .transform(({ invoice, branch_id: branchId = null, ...body }): Command => ({
      nature: 'step',
      occurredAt: body.occurred_at ?? null,
      scanned: {
        orderId: orderIdOf(branchId, invoice),
        locationId: branchId,
        customerId: body.customer_id,
        invoice: bareInvoice(invoice),
      },
      decide: (order, context) => confirmScanned(order, toConfirmation(body), context),
    })),
  retire: command('answer', dated, (order, _, context) => retire(order, context)),
  payment: command(
    'step',
    dated
      .extend({
        method: z.enum(PAYMENT_METHODS).nullish(),
        amount: money
          .nullish()
          .describe('Without the tip. With a method, the amount due unless given.'),
        tip: money.nullish(),
      })
      .refine(({ method, amount }) => method != null || amount == null, {
        path: ['method'],
        error: 'is required with an amount',
      }),
    (order, { method = null, amount = null, tip = null }, { at }) =>
      recordPayment(order, { method, amount, tip }, at),
  ),
  return: command('sequel', dated, (order, _, { at }) => returnGoods(order, at)),
  issues: command(
    'record',
    dated.extend({ type: z.enum(ISSUE_TYPES), description: text(1000) }),
    reportIssue,
  ),
  fail: command('step', reasoned, (order, { reason }, context) => fail(order, reason, context)),
};

export const COMMANDS = {
  ...DRIVER_COMMANDS,
  cancel: command('step', reasoned, (order, { reason }, context) => cancel(order, reason, context)),
  review: command(
    'record',
    dated.extend({ note: text(500).nullish() }),
    (order, { note = null }, context) => accept(review(order, note, context.at)),
  ),
};
