import type { Position } from '@doorstep/kernel';
import { ApiError } from '@doorstep/sdk';
import { useEffect, useState } from 'react';
import { followMessages } from '../../shared/message-stream.js';
import { recordPosition } from './actions.js';
import { clientOf } from './device.js';
import { download, downloadCash } from './download.js';
import { onChange, read, type Snapshot } from './store.js';
import { upload, withQueue } from './upload.js';

const [BUSY_MS, IDLE_MS] = [2000, 20_000];
const POINT_EVERY_MS = 10_000;
const FRESH_FIX_MS = 60_000;

export function useShift(): Snapshot | undefined {
  const [shift, setShift] = useState<Snapshot>();
  useEffect(() => {
    const stop = new AbortController();
    const refresh = (): void => void read().then(setShift);
    onChange(refresh, stop.signal);
    refresh();
    return () => stop.abort();
  }, []);
  return shift;
}

export type Link = 'starting' | 'online' | 'offline' | 'signed_out';

/** Syncs when there is new work, when the signal returns, when a message comes, and now and then. */
export function useSync(apiKey: string | undefined): Link {
  const [link, setLink] = useState<Link>('starting');
  useEffect(() => {
    if (!apiKey) return undefined;
    const stop = new AbortController();
    const { signal } = stop;
    let [timer, isQueued, lastTurn] = [0, false, 0];
    const sync = (): void => {
      if (isQueued || signal.aborted) return;
      isQueued = true;
      void withQueue(async () => {
        isQueued = false;
        clearTimeout(timer);
        const { device } = await read();
        try {
          if (device)
            for (const step of [upload, download, downloadCash])
              await step(clientOf(device), device);
          setLink('online');
        } catch (error) {
          setLink(error instanceof ApiError && error.status === 401 ? 'signed_out' : 'offline');
        }
        const { queue, work } = await read();
        // An offer that runs out must leave the list soon after.
        const isBusy =
          queue.some((item) => !item.problem) || work?.trips?.some((trip) => trip.answer_by);
        timer = setTimeout(sync, isBusy ? BUSY_MS : IDLE_MS);
      });
    };
    const syncIfNew = async (): Promise<void> => {
      const turn = (await read()).queue.at(-1)?.turn ?? 0;
      if (turn > lastTurn) sync();
      lastTurn = Math.max(lastTurn, turn);
    };
    onChange(() => void syncIfNew(), signal);
    for (const event of ['online', 'offline', 'visibilitychange'])
      addEventListener(event, sync, { signal });
    void followMessages(apiKey, sync, signal);
    sync();
    return () => stop.abort();
  }, [apiKey]);
  return link;
}

let lastFix: GeolocationPosition | undefined;

export function freshPosition(): Position | undefined {
  if (!lastFix || Date.now() - lastFix.timestamp > FRESH_FIX_MS) return undefined;
  return { latitude: lastFix.coords.latitude, longitude: lastFix.coords.longitude };
}

/** Records the trail while an order is on its way. Says whether the phone refuses to tell its place. */
export function useTrail(isMoving: boolean): boolean {
  const [isDenied, setDenied] = useState(false);
  useEffect(() => {
    if (!isMoving) return undefined;
    let recordedAt = 0;
    const watch = navigator.geolocation.watchPosition(
      (fix) => {
        lastFix = fix;
        setDenied(false);
        if (fix.timestamp - recordedAt < POINT_EVERY_MS) return;
        recordedAt = fix.timestamp;
        void recordPosition(fix.coords, fix.timestamp);
      },
      (error) => setDenied(error.code === error.PERMISSION_DENIED),
      { enableHighAccuracy: true },
    );
    return () => navigator.geolocation.clearWatch(watch);
  }, [isMoving]);
  return isMoving && isDenied;
}
