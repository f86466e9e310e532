// The one table of commands. A route and a queued operation of the same name read the same body
// and run the same rule.
import { accept, instant, money, text } from '@doorstep/kernel';
import { ISSUE_TYPES } from '@doorstep/messages';
import { z } from 'zod';
import type { Command } from '../domain/command.js';
import type { Act, DeliveryOrder, Ruling } from '../domain/delivery-order.js';
import { review } from '../domain/flags.js';
import { confirm, confirmScanned } from '../domain/handover.js';
import { bareInvoice, orderIdOf } from '../domain/invoice.js';
import { cancel, dispatch, fail, recordPayment, reportIssue, retire } from '../domain/lifecycle.js';
import { recordLocations } from '../domain/trail.js';
import { doorFields, toConfirmation } from './door-fields.js';

const MAX_POINTS = 5000;

/** Six decimals are about ten centimetres. */
export const degrees = (limit: number): z.ZodType<number, number> =>
  z
    .number()
    .min(-limit)
    .max(limit)
    .transform((value) => Math.round(value * 1e6) / 1e6);

const point = z.object({ latitude: degrees(90), longitude: degrees(180), recorded_at: instant });
const dated = z.object({ occurred_at: instant.nullish() });
const reasoned = dated.extend({ reason: text(500) });

function command<Body extends z.output<typeof dated>>(
  nature: Command['nature'],
  body: z.ZodType<Body>,
  rule: (order: DeliveryOrder, body: Body, act: Act) => Ruling,
): z.ZodType<Command> {
  return body.transform((given): Command => ({
    nature,
    occurredAt: given.occurred_at ?? null,
    decide: (order, act) => rule(order, given, act),
  }));
}

/** What a driver can do, online or from a queue. */
export const DRIVER_COMMANDS = {
  dispatch: command('start', dated, (order, _, act) => dispatch(order, act)),
  locations: command(
    'record',
    dated.extend({ points: z.array(point).min(1).max(MAX_POINTS) }),
    (order, { points }, act) => {
      const read = points.map(({ latitude, longitude, recorded_at }) => ({
        latitude,
        longitude,
        recordedAt: recorded_at,
      }));
      return recordLocations(order, read, act);
    },
  ),
  confirm: command(
    'step',
    dated.extend({
      ...doorFields.shape,
      override_reason: text(500)
        .nullish()
        .describe('Lets an operator waive a required proof or signature'),
    }),
    (order, body, act) => confirm(order, toConfirmation(body), act),
  ),
  one_off: dated
    .extend({
      ...doorFields.shape,
      invoice: text(40).describe('The number that was scanned'),
      branch_id: text(9).nullish(),
      customer_id: text(128).nullish(),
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
      decide: (order, act) => confirmScanned(order, toConfirmation(body), act),
    })),
  retire: command('answer', dated, (order, _, act) => retire(order, act)),
  payment: command('step', dated.extend({ tip: money.nullish() }), (order, { tip = null }, act) =>
    recordPayment(order, tip, act),
  ),
  issues: command(
    'record',
    dated.extend({ type: z.enum(ISSUE_TYPES), description: text(1000) }),
    reportIssue,
  ),
  fail: command('step', reasoned, (order, { reason }, act) => fail(order, reason, act)),
};

export const COMMANDS = {
  ...DRIVER_COMMANDS,
  cancel: command('step', reasoned, (order, { reason }, act) => cancel(order, reason, act)),
  review: command(
    'record',
    dated.extend({ note: text(500).nullish() }),
    (order, { note = null }, act) => accept(review(order, note, act.at)),
  ),
};
