// The shift and its trips. Where the driver is between orders is sent at once or not at all: a
// position that waited in the queue could go out after the shift.
import { DAY_MS, isRecord } from '@doorstep/kernel';
import { ApiError, type Schemas } from '@doorstep/sdk';
import { useEffect, useState } from 'react';
import { itemOf, serverTime } from './actions.js';
import { clientOf } from './device.js';
import { download } from './download.js';
import { read, type Snapshot, type Trip, write } from './store.js';
import { isRefusal, withQueue } from './upload.js';

const REPORT_EVERY_MS = 15_000;
const ANSWER_TIMEOUT_MS = 8000;

/** The shift that is on or comes next, unless this phone knows that it is over. */
export function shiftOf(facts: Snapshot): Schemas['Shift'] | null {
  const shift = facts.work?.shift;
  if (!shift || shift.id === facts.endedShiftId) return null;
  const endsAt = shift.ends_at ? Date.parse(shift.ends_at) : Date.parse(shift.starts_at) + DAY_MS;
  return serverTime(facts).getTime() < endsAt ? shift : null;
}

/** What the server expects, and the cash payments that it has yet to hear of. Tips are apart. */
export function cashHeld({ cash, queue }: Snapshot): number {
  const unsent = queue.map((item) => {
    const paid = item.kind === 'operation' && !item.problem ? item.operation.data : null;
    return isRecord(paid) && paid.method === 'cash' ? Number(paid.amount) : 0;
  });
  return unsent.reduce((sum, each) => sum + each, Number(cash?.expected ?? 0));
}

/** It counts on this phone at once, with or without signal. */
export async function endShift(shiftId: string): Promise<void> {
  await write({
    put: [itemOf({ kind: 'end_shift', shiftId }, 'The end of your shift')],
    facts: () => ({ endedShiftId: shiftId }),
  });
}

/** An answer that waited for signal would come after the trip had gone to someone else. */
export async function answerTrip({ id }: Trip, answer: 'accept' | 'decline'): Promise<void> {
  const { device } = await read();
  if (!device) return;
  const client = clientOf(device, ANSWER_TIMEOUT_MS);
  try {
    await client.call(`POST /trips/{id}/${answer}`, { path: { id } });
  } catch (cause) {
    const why = isRefusal(cause)
      ? 'This trip is no longer on offer.'
      : 'Your answer did not get through. It needs a connection, so try again.';
    throw new Error(why, { cause });
  } finally {
    // If this fails too, the next sync brings the list up to date.
    await withQueue(() => download(client, device)).catch(() => undefined);
  }
}

async function report({
  coords: { latitude, longitude },
  timestamp,
}: GeolocationPosition): Promise<void> {
  const facts = await read();
  const shift = shiftOf(facts);
  if (!facts.device || shift?.status !== 'on') return;
  const points = [{ latitude, longitude, recorded_at: serverTime(facts, timestamp).toISOString() }];
  try {
    await clientOf(facts.device).call('POST /drivers/{id}/positions', {
      path: { id: facts.device.driverId },
      body: { points },
    });
  } catch (error) {
    if (error instanceof ApiError && error.code === 'driver.off_shift')
      await write({ facts: () => ({ endedShiftId: shift.id }) });
  }
}

/**
 * Reports where the phone is, and says whether it refuses to tell. It asks each time, since a watch
 * is silent while the driver waits at the restaurant.
 */
export function useShiftPositions(isOn: boolean): boolean {
  const [isDenied, setDenied] = useState(false);
  useEffect(() => {
    if (!isOn) return undefined;
    const ask = async (): Promise<void> => {
      if (shiftOf(await read())?.status !== 'on') return;
      navigator.geolocation.getCurrentPosition(
        (fix) => {
          setDenied(false);
          void report(fix);
        },
        (error) => setDenied(error.code === error.PERMISSION_DENIED),
        { enableHighAccuracy: true, maximumAge: REPORT_EVERY_MS / 2, timeout: REPORT_EVERY_MS },
      );
    };
    void ask();
    const timer = setInterval(() => void ask(), REPORT_EVERY_MS);
    return () => clearInterval(timer);
  }, [isOn]);
  return isOn && isDenied;
}
