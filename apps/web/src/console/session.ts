import { ApiError, DoorstepClient, type RowOf } from '@doorstep/sdk';
import { createContext, use, useCallback, useEffect, useRef } from 'react';
import { type Loaded, useLoaded } from '../shared/hooks.js';

export interface Access {
  readonly key: string;
  readonly api: DoorstepClient;
  readonly tenant: RowOf<'GET /tenants'>;
  readonly canWrite: boolean;
}

export interface Session extends Access {
  /** Grows with each change. That makes a new session, so whatever is in sight loads again. */
  readonly revision: number;
  readonly refresh: () => void;
  readonly showRefusal: (error: unknown) => void;
  readonly setTenant: (tenant: Access['tenant']) => void;
  readonly signOut: () => void;
}

export const SessionContext = createContext<Session | null>(null);
export const LIVE_MS = 4000;

export function useSession(): Session {
  const session = use(SessionContext);
  if (!session) throw new Error('Nobody is signed in');
  return session;
}

/** Turns the refusal with this status into null. */
export function nullOn(status: number): (error: unknown) => null {
  return (error) => {
    if (error instanceof ApiError && error.status === status) return null;
    throw error;
  };
}

/** A key's role shows in what it may read: only an operator reads the messages to customers. */
export async function signIn(key: string): Promise<Access> {
  if (!/^[!-~]+$/.test(key)) throw new Error('A key has no spaces or accents. Copy it again.');
  const api = new DoorstepClient({ url: location.origin, key, retryForMs: 5000 });
  const query = { limit: 1 };
  const [tenants, endpoints, notifications] = await Promise.all([
    api.call('GET /tenants', { query }).catch(nullOn(403)),
    api.call('GET /webhook-endpoints', { query }).catch(nullOn(403)),
    api.call('GET /notifications', { query }).catch(nullOn(403)),
  ]);
  const tenant = tenants?.data[0];
  if (!tenant || !endpoints)
    throw new Error('The console takes an operator’s or an auditor’s key.');
  return { key, api, tenant, canWrite: notifications !== null };
}

/** Loads now and after each change. To load something else, give the component another `key`. */
export function useAnswer<T>(
  load: (api: DoorstepClient) => Promise<T>,
  everyMs?: number,
): Loaded<T> {
  const session = useSession();
  const latest = useRef(load);
  useEffect(() => {
    latest.current = load;
  });
  const loadLatest = useCallback(() => latest.current(session.api), [session]);
  const loaded = useLoaded(loadLatest, everyMs);
  const isShutOut = loaded.error instanceof ApiError && loaded.error.status === 401;
  useEffect(() => {
    if (isShutOut) session.signOut();
  }, [isShutOut, session]);
  return loaded;
}

export async function all<T>(rows: AsyncIterable<T>): Promise<T[]> {
  const found: T[] = [];
  for await (const row of rows) found.push(row);
  return found;
}
