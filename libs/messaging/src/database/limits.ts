// How long each side of a connection waits for the other. A peer that vanishes closes no socket, and
// TCP's keepalive would notice only after two hours.
import { SECOND_MS } from '@doorstep/kernel';

/** How often a connection that is held, or that watches the server, is used. */
export const HEARTBEAT_MS = 5 * SECOND_MS;
/** A server that takes longer than this to accept a connection or answer a heartbeat is gone. */
export const SERVER_SILENCE_MS = 10 * SECOND_MS;
/** The server ends a session that is silent for this long, which frees its locks. */
export const CLIENT_SILENCE_MS = 20 * SECOND_MS;
/** Shorter, so that the waiting statements of a silent client do not each take its lock in turn. */
export const LOCK_WAIT_MS = 15 * SECOND_MS;
/** Shorter too, so that the pool closes an unused connection before the server does. */
export const POOL_IDLE_MS = 15 * SECOND_MS;

export const STATEMENT_MS = 45 * SECOND_MS;
/** The client's deadline for a statement, by which a server that is there has cancelled it. */
export const ANSWER_MS = STATEMENT_MS + 5 * SECOND_MS;

export const PRISMA_LIMITS = { maxWait: SERVER_SILENCE_MS, timeout: 60 * SECOND_MS };
