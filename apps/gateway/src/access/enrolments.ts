import { found, plusSeconds, randomHex, withoutInvisibles } from '@doorstep/kernel';
import { apiKeyRevoked, enrolmentCodeIssued } from '@doorstep/messages';
import { WritePath } from '@doorstep/messaging';
import { uncompressedPoint } from '@doorstep/receipt';
import { type Caller, ForeignProblem, InvalidFields } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { z } from 'zod';
import { Database, type Db } from '../database.js';
import { Services } from '../routing/services.js';
import { issueKey } from './api-keys.js';
import { hashKey, KeyIdentifier } from './key-identifier.js';
import { codeRequest, enrolled, enrolment, issuedCode } from './schemas.js';

const KEY_NAME = 'Enrolled phone';

const hashOf = (code: string): Buffer<ArrayBuffer> =>
  hashKey(withoutInvisibles(code).replace(/[\s-]/g, '').toLowerCase());

/** Makes a phone a driver's: it gets an API key, its device key is registered, and the last phone's end. */
@Injectable()
export class Enrolments {
  constructor(
    private readonly db: Database,
    private readonly writes: WritePath<Db>,
    private readonly services: Services,
    private readonly identifier: KeyIdentifier,
  ) {}

  /** A driver's new code replaces any that they have not used. */
  async issue(
    caller: Caller,
    request: z.output<typeof codeRequest>,
  ): Promise<z.output<typeof issuedCode>> {
    const [{ tenantId }, { driver_id }] = [caller, request];
    await this.services.read('delivery', caller, `/api/v1/drivers/${driver_id}`);
    return this.writes.commit(caller, async ({ db, emit }) => {
      const [code, now] = [
        randomHex(10)
          .toUpperCase()
          .replace(/(.{4})(?!$)/g, '$1-'),
        new Date(),
      ];
      const expiresAt = plusSeconds(now, request.ttl_seconds);
      await db.enrolmentCode.deleteMany({
        where: { tenantId, OR: [{ driverId: driver_id }, { expiresAt: { lt: now } }] },
      });
      await db.enrolmentCode.create({
        data: { hash: hashOf(code), tenantId, driverId: driver_id, expiresAt },
      });
      const issued = { driver_id, expires_at: expiresAt.toISOString() };
      emit(enrolmentCodeIssued.of(issued, now));
      return { ...issued, code };
    });
  }

  /** The phone that claimed a code can use it again while it lasts, in case an answer was lost. */
  async enrol(
    stranger: Caller,
    { code, ...key }: z.output<typeof enrolment>,
  ): Promise<z.output<typeof enrolled>> {
    const point = uncompressedPoint({ curve: key.curve, publicKey: key.public_key });
    if (point === null)
      throw new InvalidFields([
        { field: 'public_key', message: `must be a point on ${key.curve}` },
      ]);
    const [claim] = await this.db.enrolmentCode.updateManyAndReturn({
      where: {
        hash: hashOf(code),
        expiresAt: { gt: new Date() },
        OR: [{ claimedBy: null }, { claimedBy: point }],
      },
      data: { claimedBy: point },
    });
    const { tenantId, driverId } = found(claim, 'enrolment.code_invalid');
    // Only the code counts: the phone may still send the key of whoever had it before.
    const unbound = { ...stranger, tenantId, subject: null, link: undefined };
    const asOperator = { ...unbound, role: 'operator', keyId: 'enrolment' } as const;
    await this.services
      .read('proximity', asOperator, '/api/v1/dp/register', { ...key, dp_id: driverId })
      .catch((error: unknown) => {
        if (!(
          error instanceof ForeignProblem && error.problem.code === 'driver_key.already_registered'
        ))
          throw error;
        return this.services.read('proximity', asOperator, `/api/v1/dp/${driverId}/rotate`, key);
      });

    const origin = { ...stranger, tenantId, actor: { role: 'driver', id: 'enrolment' } };
    const terms = { role: 'driver', subject: driverId, name: KEY_NAME } as const;
    const answer = await this.writes.commit(origin, async (change) => {
      const revokedAt = new Date();
      const old = await change.db.apiKey.updateManyAndReturn({
        where: { tenantId, ...terms, revokedAt: null },
        data: { revokedAt },
      });
      change.emit(...old.map(({ id }) => apiKeyRevoked.of({ api_key_id: id }, revokedAt)));
      return {
        driver_id: driverId,
        key: (await issueKey(change, { ...terms, rateLimitPerMinute: null })).key,
      };
    });
    this.identifier.forgetKeys();
    return answer;
  }
}
