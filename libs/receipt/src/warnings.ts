// Where the times that a record claims disagree with each other, or with the chain's.
import { DAY_MS, HOUR_MS, MINUTE_MS, parseInstant } from '@doorstep/kernel';
import type { BlockTime, ChainTimes, KeyTime } from './chain-times.js';
import type { AuditRecord, ProofRecord } from './record.js';

export type WarningCode =
  | 'anchored_late'
  | 'received_late'
  | 'signed_after_received'
  | 'dated_after_block'
  | 'time_unreadable'
  | 'time_unknown'
  | 'driver_key_anchored_late'
  | 'customer_key_anchored_late'
  | 'customer_key_age_unconfirmed'
  | 'customer_key_not_on_chain';

export interface Warning {
  readonly code: WarningCode;
  readonly detail: string;
}

const LATE_MS = HOUR_MS;
/** Phones, servers and blocks each have a clock of their own. */
const CLOCK_SKEW_MS = 15 * MINUTE_MS;

type Time = Date | null | undefined;

function inWords(ms: number): string {
  if (ms >= 2 * DAY_MS) return `${Math.round(ms / DAY_MS)} days`;
  if (ms >= 2 * HOUR_MS) return `${Math.round(ms / HOUR_MS)} hours`;
  return `${Math.ceil(ms / MINUTE_MS)} minutes`;
}

/** A warning if both times are known, and `to` is more than `limitMs` after `from`. */
function gap(
  code: WarningCode,
  { from, to, limitMs = LATE_MS }: { from: Time; to: Time; limitMs?: number },
  describe: (length: string) => string,
): Warning[] {
  const ms = from && to ? to.getTime() - from.getTime() : 0;
  return ms > limitMs ? [{ code, detail: describe(inWords(ms)) }] : [];
}

function unreadable(times: Readonly<Record<string, string | undefined>>): Warning[] {
  return Object.entries(times)
    .filter(([, text]) => text !== undefined && !parseInstant(text))
    .map(([field]) => ({
      code: 'time_unreadable',
      detail: `the record's ${field} is not an RFC 3339 time, so it cannot be compared`,
    }));
}

function againstBlock({ at, problem }: BlockTime, claimed: Time, event: string): Warning[] {
  if (problem) return [{ code: 'time_unknown', detail: `the block's time is unknown: ${problem}` }];
  return [
    ...gap(
      'anchored_late',
      { from: claimed, to: at },
      (length) =>
        `the record reached the chain ${length} after it says that ${event}, ` +
        'so it could have been made up in between',
    ),
    ...gap(
      'dated_after_block',
      { from: at, to: claimed, limitMs: CLOCK_SKEW_MS },
      (length) => `the record was on the chain ${length} before it says that ${event}`,
    ),
  ];
}

function lateKey(holder: 'driver' | 'customer', key: KeyTime = {}, signed: Time): Warning[] {
  return gap(`${holder}_key_anchored_late`, { from: signed, to: key.at }, (length) =>
    key.isUpperBound
      ? `the ${holder}'s key is shown on the chain only ${length} after the signed time; ` +
        'it may be older, but this receipt does not show that'
      : `the ${holder}'s key reached the chain ${length} after the signed time, ` +
        'so it could have been made afterwards',
  );
}

function ofCustomerKey(record: ProofRecord, times: ChainTimes, signed: Time): Warning[] {
  const { customer: key = {} } = times;
  // What keeps the record's own time unknown is said once.
  if (key.problem && key.problem !== times.record.problem) {
    const detail = `the customer's key is not shown to be on the chain: ${key.problem}`;
    return [{ code: 'customer_key_not_on_chain', detail }];
  }
  return [
    ...lateKey('customer', key, signed),
    ...gap(
      'customer_key_age_unconfirmed',
      { from: parseInstant(record.customer_signature?.key_registered_at ?? ''), to: key.at },
      (length) =>
        `the customer's key reached the chain ${length} after the record says that it was ` +
        "registered, so that date rests on the operator's word",
    ),
  ];
}

export function warningsOfProof(record: ProofRecord, times: ChainTimes): Warning[] {
  const { timestamp, backend_received_at } = record;
  const [signed, received] = [parseInstant(timestamp), parseInstant(backend_received_at)];
  const excuse = record.assurance.challenge === 'offline' ? '; it says it was signed offline' : '';
  return [
    // An unreadable time must not hide a late block. The driver's signed time is always readable.
    ...(received
      ? againstBlock(times.record, received, 'it was received')
      : againstBlock(times.record, signed, 'it was signed')),
    ...gap(
      'received_late',
      { from: signed, to: received },
      (length) => `the proof was received ${length} after the time that the driver signed${excuse}`,
    ),
    ...gap(
      'signed_after_received',
      { from: received, to: signed, limitMs: CLOCK_SKEW_MS },
      (length) => `the driver signed a time ${length} after the proof was received`,
    ),
    ...unreadable({
      backend_received_at,
      key_registered_at: record.customer_signature?.key_registered_at,
    }),
    ...lateKey('driver', times.driver, signed),
    ...ofCustomerKey(record, times, signed),
  ];
}

export function warningsOfAuditEntry({ occurred_at }: AuditRecord, times: ChainTimes): Warning[] {
  return [
    ...againstBlock(times.record, parseInstant(occurred_at), 'the change occurred'),
    ...unreadable({ occurred_at }),
  ];
}
