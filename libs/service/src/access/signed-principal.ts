import { Refused, SECOND_MS } from '@doorstep/kernel';
import type { ServiceName } from '@doorstep/messages';
import { createSigner, createVerifier } from 'fast-jwt';
import { LRUCache } from 'lru-cache';
import { z } from 'zod';
import { type Identifier, type Principal, principal } from './principal.js';

export const PRINCIPAL_HEADER = 'doorstep-principal';
/** Where the gateway saw a request come from. */
export const CALLER_ADDRESS_HEADER = 'doorstep-caller-address';

const LIFETIME_MS = 30_000;
const CLOCK_TOLERANCE_MS = 10_000;
/** A key's requests share one token for this long, so that it is signed and checked once. */
const REUSE_MS = 2000;
const MOST_REMEMBERED = 2000;

const expiry = z.object({ exp: z.number() });

/** Signs principals as short-lived JWTs that only the service named will take. */
export function principalSigner(secret: string, audience: ServiceName): (p: Principal) => string {
  const sign = createSigner({
    key: secret,
    algorithm: 'HS256',
    aud: audience,
    expiresIn: LIFETIME_MS,
  });
  const signed = new LRUCache<string, { token: string; at: number }>({ max: MOST_REMEMBERED });
  return ({ role, keyId, subject, tenantId, timeZone, currency, country, link }) => {
    const claims = { role, keyId, subject, tenantId, timeZone, currency, country, link };
    const [said, now] = [JSON.stringify(claims), Date.now()];
    const earlier = signed.get(said);
    if (earlier && Math.abs(now - earlier.at) < REUSE_MS) return earlier.token;
    const token = sign(claims);
    signed.set(said, { token, at: now });
    return token;
  };
}

/** Turns away whatever did not come through the gateway, even on a route that is open to all. */
export function signedPrincipalIdentifier(secret: string, audience: ServiceName): Identifier {
  const verify = createVerifier({
    key: secret,
    algorithms: ['HS256'],
    allowedAud: audience,
    requiredClaims: ['aud', 'exp'],
    clockTolerance: CLOCK_TOLERANCE_MS,
  });
  const checked = new LRUCache<string, { who: Principal; until: number }>({ max: MOST_REMEMBERED });
  return {
    identify({ headers }) {
      const token = String(headers[PRINCIPAL_HEADER]);
      const known = checked.get(token);
      if (known && Date.now() < known.until) return known.who;
      try {
        const claims: unknown = verify(token);
        const who = principal.parse(claims);
        checked.set(token, { who, until: expiry.parse(claims).exp * SECOND_MS });
        return who;
      } catch {
        throw new Refused('principal_required');
      }
    },
  };
}
