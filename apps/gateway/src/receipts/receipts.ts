import { type Inclusion, inclusion } from '@doorstep/messages';
import {
  type Credential,
  credential,
  hexHashOfRecord,
  type ProofRecords,
  proofRecords,
  type Receipt,
} from '@doorstep/receipt';
import type { Caller } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import { Services } from '../routing/services.js';
import type { ProofStatus } from './schemas.js';

const listOfHashes = (records: readonly object[]): string => records.map(hexHashOfRecord).join(',');

/** Proximity holds a proof's records, and Anchoring their place in the log. This joins the two. */
@Injectable()
export class Receipts {
  constructor(private readonly services: Services) {}

  async status(caller: Caller, eventId: string): Promise<ProofStatus> {
    const { record, logged } = await this.recordsWithInclusion(caller, eventId);
    const anchored = logged.status === 'anchored' ? logged : null;
    return {
      event_id: record.event_id,
      session_id: record.session_id,
      order_id: record.order_id,
      dp_id: record.dp_id,
      timestamp: record.timestamp,
      status: logged.status,
      anchor_hash: `0x${hexHashOfRecord(record)}`,
      tx_hash: anchored?.anchor.tx_hash ?? null,
      anchored_at: anchored?.anchored_at ?? null,
      blockchain_verified: anchored !== null,
    };
  }

  /** Null until the proof is anchored. */
  async receipt(caller: Caller, eventId: string): Promise<Receipt | null> {
    const {
      record,
      key_record: keyRecord,
      logged,
    } = await this.recordsWithInclusion(caller, eventId);
    if (logged.status === 'pending') return null;
    const [ofProof, ofKey] = logged.tlog_proofs;
    if (!ofProof || !ofKey) throw new Error('Anchoring answered with too few proofs');
    const [driver, customer] = logged.key_anchors ?? [];
    return {
      version: 1,
      record,
      tlog_proof: ofProof,
      key_registration: { record: keyRecord, tlog_proof: ofKey },
      anchor: logged.anchor,
      ...(driver && { key_anchors: { driver, ...(customer && { customer }) } }),
    };
  }

  async credential(caller: Caller, eventId: string): Promise<Credential> {
    const { record } = await this.records(caller, eventId);
    return credential.parse(
      await this.services.read('anchoring', caller, '/internal/credentials', record),
    );
  }

  private async records(caller: Caller, id: string): Promise<ProofRecords> {
    return proofRecords.parse(
      await this.services.read('proximity', caller, `/internal/proofs/${id}`),
    );
  }

  private async recordsWithInclusion(
    caller: Caller,
    id: string,
  ): Promise<ProofRecords & { logged: Inclusion }> {
    const records = await this.records(caller, id);
    const { record, key_record: driverKey } = records;
    const customerKey = record.customer_signature?.key_record;
    const hashes = listOfHashes([record, driverKey]);
    const keys = listOfHashes(customerKey ? [driverKey, customerKey] : [driverKey]);
    const path = `/internal/inclusions?hashes=${hashes}&keys=${keys}`;
    const logged = inclusion.parse(await this.services.read('anchoring', caller, path));
    // An older Anchoring says nothing of keys, and then the receipt goes out without their anchors.
    const lacksKey = logged.status === 'anchored' && logged.key_anchors?.[1] === null;
    const mustWait = lacksKey && records.awaits_customer_key;
    return { ...records, logged: mustWait ? { status: 'pending' } : logged };
  }
}
