import { newId, PLATFORM_TENANT } from '@doorstep/kernel';
import type { Actor } from '@doorstep/messages';

/** Who asked for a change, and for which tenant. It ends up in every event's envelope. */
export interface Origin {
  readonly tenantId: string;
  readonly actor: Actor;
  readonly correlationId: string;
  readonly traceparent?: string | undefined;
  /** Set when a request carried an Idempotency-Key. */
  readonly idempotency?: { readonly key: string; readonly fingerprint: Buffer };
}

/** The origin of a change that a service makes by itself, such as on a timer. */
export function systemOrigin(cause: string, tenantId: string = PLATFORM_TENANT): Origin {
  return { tenantId, actor: { role: 'system', id: cause }, correlationId: newId() };
}
