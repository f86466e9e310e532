import { type FleetJob, fleetJob } from '@doorstep/messages';
import { Vault } from '@doorstep/messaging';
import { Inject, Injectable } from '@nestjs/common';
import { SETTINGS } from './definition.js';
import type { ServiceSettings } from './settings.js';

/** Keeps a leg's contact details unreadable on their way from Fulfillment to Delivery. */
@Injectable()
export class FleetJobCipher {
  private readonly vault: Vault;

  constructor(@Inject(SETTINGS) settings: Pick<ServiceSettings, 'PRINCIPAL_SECRET'>) {
    this.vault = new Vault(`fleet:${settings.PRINCIPAL_SECRET}`);
  }

  seal(tenantId: string, legId: string, job: FleetJob): string {
    return this.vault.seal(`${tenantId}:${legId}`, JSON.stringify(job)).toString('base64');
  }

  open(tenantId: string, legId: string, sealed: string): FleetJob {
    const json = this.vault.open(`${tenantId}:${legId}`, Buffer.from(sealed, 'base64'));
    return fleetJob.parse(JSON.parse(json));
  }
}
