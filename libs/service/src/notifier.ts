import { newId } from '@doorstep/kernel';
import { type Notice, notice, notificationRequested, type PayloadOf } from '@doorstep/messages';
import { type Change, Vault } from '@doorstep/messaging';
import { Inject, Injectable } from '@nestjs/common';
import { SETTINGS } from './definition.js';
import type { ServiceSettings } from './settings.js';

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
    const id = newId();
    const sealed = this.vault.seal(`${origin.tenantId}:${id}`, JSON.stringify(message));
    const payload = { notification_id: id, sealed: sealed.toString('base64') };
    emit(notificationRequested.of(payload, new Date()));
  }

  open(tenantId: string, request: PayloadOf<typeof notificationRequested>): Notice {
    const sealed = Buffer.from(request.sealed, 'base64');
    const json = this.vault.open(`${tenantId}:${request.notification_id}`, sealed);
    return notice.parse(JSON.parse(json));
  }
}
