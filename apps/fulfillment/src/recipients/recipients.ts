import { accept, dialable, enforce, newId, refuse, Refused } from '@doorstep/kernel';
import {
  recipientCodeRefused,
  recipientCodeSent,
  recipientRegistered,
  recipientUpdated,
  recipientVerified,
} from '@doorstep/messages';
import { type Change, Vault } from '@doorstep/messaging';
import { type Caller, Notifier, type Page, toPage } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { Codes } from '../codes.js';
import { Database, type Db } from '../database.js';
import { byId, newestFirst } from '../fields.js';
import { Sagas } from '../legs/sagas.js';
import { CODE_LIFETIME_MS, CODE_TRIES, sendCode, spendTry } from './domain/one-time-code.js';
import { findRecipient, lockRecipient } from './recipient-store.js';
import {
  type NewRecipient,
  type RecipientChanges,
  type RecipientQuery,
  type RecipientView,
  viewRecipient,
} from './schemas.js';

const NO_CODE = { codeHash: null, codeTriesLeft: 0 };
const UNVERIFIED = { ...NO_CODE, verifiedAt: null, verifiedBy: null, attestationRef: null };

@Injectable()
export class Recipients {
  constructor(
    private readonly db: Database,
    private readonly sagas: Sagas,
    private readonly codes: Codes,
    private readonly vault: Vault,
    private readonly notifier: Notifier,
  ) {}

  register(
    caller: Caller,
    { customer_id: customerId, ...details }: NewRecipient,
  ): Promise<RecipientView> {
    return this.sagas.commit(caller, async ({ db, emit }) => {
      const own = {
        id: newId(),
        tenantId: caller.tenantId,
        codesSentAt: [],
        createdAt: new Date(),
      };
      const row = await db.recipient.create({ data: { ...details, ...own, customerId } });
      emit(
        recipientRegistered.of(
          { recipient_id: row.id, customer_id: row.customerId },
          row.createdAt,
        ),
      );
      return viewRecipient(row, caller);
    });
  }

  /** Codes go to the phone and email, so a new one of either must be verified again. */
  amend(
    caller: Caller,
    id: string,
    { customer_id: customerId, ...changes }: RecipientChanges,
  ): Promise<RecipientView> {
    return this.sagas.commit(caller, async (change) => {
      const before = await lockRecipient(change, id);
      const { phone = before.phone, email = before.email } = changes;
      const numberOf = (typed: string): string => dialable(typed, caller.country) ?? typed;
      const isNewContact = numberOf(phone) !== numberOf(before.phone) || email !== before.email;
      const data = { ...changes, customerId, ...(isNewContact && UNVERIFIED) };
      const row = await change.db.recipient.update({ where: { id }, data });
      const rule = isNewContact
        ? 'contact_changed'
        : changes.policy
          ? 'policy_changed'
          : 'details_changed';
      change.emit(
        recipientUpdated.of(
          { recipient_id: id, verified: row.verifiedAt !== null, rule },
          new Date(),
        ),
      );
      await this.sagas.reviewLegsOf(change, id);
      return viewRecipient(row, caller);
    });
  }

  sendCode(caller: Caller, id: string): Promise<RecipientView> {
    return this.sagas.commit(caller, async (change) => {
      const { name, phone, email, ...before } = await lockRecipient(change, id);
      if (before.verifiedAt) throw new Refused('recipient.already_verified');
      const now = new Date();
      const { code, hash } = this.codes.issue(id);
      const data = {
        codeHash: hash,
        codeTriesLeft: CODE_TRIES,
        codesSentAt: enforce(sendCode(before.codesSentAt, now)),
      };
      const expires_at = new Date(now.getTime() + CODE_LIFETIME_MS).toISOString();
      change.emit(recipientCodeSent.of({ recipient_id: id, expires_at }, now));
      this.notifier.send(change, {
        kind: 'verification_code',
        order_id: null,
        to: { name, phone, email },
        subject: 'Your verification code',
        text: `Your verification code is ${code}. It is good for 10 minutes. Never give it to a driver.`,
        data: { recipient_id: id, code, expires_at },
      });
      return viewRecipient(await change.db.recipient.update({ where: { id }, data }), caller);
    });
  }

  /** A wrong code is refused only after the try that it cost has been committed. */
  async checkCode(caller: Caller, id: string, code: string): Promise<RecipientView> {
    const decision = await this.sagas.commit(caller, async (change) => {
      const row = await lockRecipient(change, id);
      const tries_left = enforce(spendTry(row, new Date()));
      if (this.codes.matches(id, code, row.codeHash))
        return accept(await this.markVerified(change, caller, id, null));
      await change.db.recipient.update({ where: { id }, data: { codeTriesLeft: tries_left } });
      change.emit(recipientCodeRefused.of({ recipient_id: id, tries_left }, new Date()));
      return refuse('recipient.code_wrong', { tries_left });
    });
    return enforce(decision);
  }

  attest(caller: Caller, id: string, reference: string): Promise<RecipientView> {
    return this.sagas.commit(caller, async (change) => {
      await lockRecipient(change, id);
      return this.markVerified(change, caller, id, reference);
    });
  }

  async read(caller: Caller, id: string): Promise<RecipientView> {
    return viewRecipient(await findRecipient(this.db, caller.tenantId, id), caller);
  }

  async list(caller: Caller, query: RecipientQuery): Promise<Page<RecipientView>> {
    const { tenantId } = caller;
    const verifiedAt =
      query.verified === undefined ? undefined : query.verified ? { not: null } : null;
    const where = { tenantId, customerId: query.customer_id, verifiedAt, id: { lt: query.cursor } };
    const rows = await this.db.recipient.findMany({ where, ...newestFirst(query) });
    return toPage(rows, query.limit, { view: (row) => viewRecipient(row, caller), position: byId });
  }

  private async markVerified(
    change: Change<Db>,
    caller: Caller,
    id: string,
    attestationRef: string | null,
  ): Promise<RecipientView> {
    const rule = attestationRef === null ? 'one_time_code' : 'attestation';
    const data = { ...NO_CODE, verifiedAt: new Date(), verifiedBy: rule, attestationRef };
    const row = await change.db.recipient.update({ where: { id }, data });
    // The audit trail keeps this for ever, so it must not be the partner's free text.
    const digest =
      attestationRef && this.vault.keyedHash(`attestation:${id}`, attestationRef).toString('hex');
    change.emit(
      recipientVerified.of({ recipient_id: id, rule, attestation_ref: digest }, data.verifiedAt),
    );
    await this.sagas.reviewLegsOf(change, id);
    return viewRecipient(row, caller);
  }
}
