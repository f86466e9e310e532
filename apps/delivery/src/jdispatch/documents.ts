import {
  type Answer,
  answerTypeOf,
  type Body,
  CODES,
  type Document,
  Failure,
  readDocument,
  readHeader,
} from '@doorstep/jdispatch';
import { newId } from '@doorstep/kernel';
import { type Change, WritePath } from '@doorstep/messaging';
import type { Caller } from '@doorstep/service';
import { Injectable } from '@nestjs/common';
import type { Db } from '../database.js';
import { OrderChanges } from '../orders/order-changes.js';
import { lockSellerData } from './address-book.js';
import { readBatch, readCustomers, readDrivers } from './entries.js';
import { loadBatch } from './load-batch.js';
import { loadCustomers, loadDrivers } from './load-records.js';

/** Returns the answer's `Message`, or throws a `Failure`. */
type Load = (change: Change<Db>) => Promise<string>;

function answerOf(
  docType: string | null,
  { code, message }: Pick<Answer, 'code' | 'message'>,
): Answer {
  return { answerId: newId(), type: answerTypeOf(docType), code, message, answeredAt: new Date() };
}

function asFailure(error: unknown): Failure {
  if (error instanceof Failure) return error;
  throw error;
}

/** Windows writes a GUID in either case, and sometimes in braces. */
function idOf({ header: { docId } }: Document): string {
  if (docId === null) throw new Failure(CODES.wrongStructure, 'DocHeader: DocID is required.');
  if (!/^[\x20-\x7e]{1,128}$/.test(docId))
    throw new Failure(CODES.wrongFormat, 'DocHeader: DocID must be a GUID.');
  return /^\{?([\da-f-]{36})\}?$/i.exec(docId)?.[1]?.toLowerCase() ?? docId;
}

function typeOfUnreadable(body: Body): string | null {
  try {
    return readHeader(body).docType;
  } catch {
    return null;
  }
}

/** Loads a seller's document whole or not at all, and once. */
@Injectable()
export class Documents {
  constructor(
    private readonly writes: WritePath<Db>,
    private readonly changes: OrderChanges,
  ) {}

  /** What cannot be read may have been cut short on its way, so its `DocID` stays unused. */
  async take(caller: Caller, body: Body): Promise<Answer> {
    try {
      const document = readDocument(body);
      const id = idOf(document);
      const once = (code: number, load: Load): Promise<Answer> =>
        this.once(caller, { id, docType: document.header.docType, code }, load);
      try {
        return await once(CODES.done, this.read(document, caller));
      } catch (error) {
        const { code, message } = asFailure(error);
        return await once(code, () => Promise.resolve(message));
      }
    } catch (error) {
      return answerOf(typeOfUnreadable(body), asFailure(error));
    }
  }

  private read(document: Document, { timeZone, country }: Caller): Load {
    if (!document.isRequest)
      throw new Failure(CODES.wrongStructure, 'The root must be jDispatchRequest.');
    switch (document.header.docType?.toLowerCase()) {
      case 'deliverydispatch': {
        const batch = readBatch(document.content(), timeZone);
        return (change) => loadBatch(change, this.changes, batch, country ?? null);
      }
      case 'jdcustomer':
      case 'jdcustomers': {
        const customers = readCustomers(document.content());
        return (change) => loadCustomers(change, customers);
      }
      case 'jddriver':
      case 'jddrivers': {
        const drivers = readDrivers(document.content());
        return (change) => loadDrivers(change, drivers);
      }
      case 'deliveryreceipt':
      case 'deliveryresponse':
        throw new Failure(
          CODES.notImplemented,
          'DocHeader: DocType is not taken here. Doorstep sends receipts, and reads the reply to each.',
        );
      case undefined:
        throw new Failure(CODES.wrongStructure, 'DocHeader: DocType is required.');
      default:
        throw new Failure(
          CODES.unknownType,
          'DocHeader: DocType must be deliveryDispatch, jdCustomer or jdDriver.',
        );
    }
  }

  private async once(
    caller: Caller,
    { id, docType, code }: { id: string; docType: string | null; code: number },
    load: Load,
  ): Promise<Answer> {
    const { tenantId } = caller;
    const answer = await this.writes.commit(caller, async (change) => {
      await lockSellerData(change);
      const first = await change.db.sellerDocument.findFirst({ where: { tenantId, id } });
      const kept = first ?? {
        tenantId,
        id,
        ...answerOf(docType, { code, message: await load(change) }),
      };
      if (!first) await change.db.sellerDocument.create({ data: kept });
      return { ...kept, answeredAt: kept.answeredAt.toISOString() };
    });
    return { ...answer, answeredAt: new Date(answer.answeredAt) };
  }
}
