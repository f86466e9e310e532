import { Refused } from '@doorstep/kernel';
import type { ServiceName } from '@doorstep/messages';
import { createSigner, createVerifier } from 'fast-jwt';
import { type Identifier, type Principal, principal } from './principal.js';

export const PRINCIPAL_HEADER = 'doorstep-principal';
/** Where the gateway saw a request come from. */
export const CALLER_ADDRESS_HEADER = 'doorstep-caller-address';

const LIFETIME_MS = 30_000;
const CLOCK_TOLERANCE_MS = 10_000;

/** Signs principals as short-lived JWTs that only the service named will take. */
export function principalSigner(secret: string, audience: ServiceName): (p: Principal) => string {
  const sign = createSigner({
    key: secret,
    algorithm: 'HS256',
    aud: audience,
    expiresIn: LIFETIME_MS,
  });
  return ({ role, keyId, subject, tenantId, timeZone, currency, link }) => {
    const claims = { role, keyId, subject, tenantId, timeZone, currency, link };
    return sign(claims);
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
  return {
    identify({ headers }) {
      try {
        return principal.parse(verify(String(headers[PRINCIPAL_HEADER])));
      } catch {
        throw new Refused('principal_required');
      }
    },
  };
}
