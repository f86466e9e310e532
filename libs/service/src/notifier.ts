import { newId } from '@doorstep/kernel';
import { type Notice, notice, notificationRequested, type PayloadOf } from '@doorstep/messages';
import { type Change, Vault } from '@doorstep/messaging';
import { Inject, Injectable } from '@nestjs/common';
import { SETTINGS } from './definition.js';
import type { ServiceSettings } from './settings.js';

type Sealed = PayloadOf<typeof notificationRequested>;

/**
 * Writes to a customer through the gateway, if the change commits. A message can hold a link, a
 * code or a PIN, so it is sealed in the outbox, on the topic and in any dead letter. A service that
 * needs it lists it among its providers.
 */
@Injectable()
export class Notifier {
  private readonly vault: Vault;

  constructor(@Inject(SETTINGS) settings: Pick<ServiceSettings, 'PRINCIPAL_SECRET'>) {
    this.vault = new Vault(`notifications:${settings.PRINCIPAL_SECRET}`);
  }

  send({ origin, emit }: Pick<Change<unknown>, 'origin' | 'emit'>, message: Notice): void {
    emit(notificationRequested.of(this.seal(origin.tenantId, message), new Date()));
  }

  open(tenantId: string, request: Sealed): Notice {
    return notice.parse(this.unseal(tenantId, request));
  }

  /** For anything else that only the gateway may read. */
  seal(tenantId: string, content: object): Sealed {
    const id = newId();
    const sealed = this.vault.seal(`${tenantId}:${id}`, JSON.stringify(content));
    return { notification_id: id, sealed: sealed.toString('base64') };
  }

  unseal(tenantId: string, request: Sealed): unknown {
    const sealed = Buffer.from(request.sealed, 'base64');
    return JSON.parse(this.vault.open(`${tenantId}:${request.notification_id}`, sealed));
  }
}
