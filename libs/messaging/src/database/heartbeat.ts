import type pg from 'pg';
import { HEARTBEAT_MS } from './limits.js';

export interface Heartbeat {
  /** Aborts when the session has ended, and with it its locks and its listening. */
  readonly lost: AbortSignal;
  stop(): void;
}

/** Keeps a session that holds a lock or listens from being ended as silent. */
export function startHeartbeat(client: pg.ClientBase): Heartbeat {
  const lost = new AbortController();
  const lose = (error: unknown): void => lost.abort(error);
  const timer = setInterval(() => void client.query('SELECT 1').catch(lose), HEARTBEAT_MS);
  client.on('error', lose);
  return {
    lost: lost.signal,
    stop() {
      clearInterval(timer);
      client.off('error', lose);
    },
  };
}
