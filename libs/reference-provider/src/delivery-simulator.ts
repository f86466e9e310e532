import { pause } from '@doorstep/kernel';
import type { ProviderCall } from '@doorstep/messages';
import type { CallbackClient } from './callback-client.js';
import type { SimulatedFailures } from './simulated-failures.js';

type Release = Extract<ProviderCall, { event_type: 'leg.released' }>['payload'];

export interface DeliveryTerms {
  readonly fee: string;
  readonly etaMinutes: number;
  /** Plays the recipient at the door. The driver asks again while it gives nothing. */
  readonly askForCode: (legId: string) => Promise<string | undefined>;
  /** Who will make the doorstep proof, if that is the handoff method. */
  readonly driverId?: string | undefined;
}

const ASK_AGAIN_MS = 250;

export class DeliverySimulator {
  private readonly trips = new Map<string, AbortController>();

  constructor(
    private readonly callbacks: CallbackClient,
    private readonly terms: DeliveryTerms & SimulatedFailures & { stopping: AbortSignal },
  ) {}

  async handle({ event_type, payload }: ProviderCall): Promise<void> {
    const { callbacks, terms } = this;
    const { leg_id } = payload;
    const mishaps = payload.sandbox ? new Set() : terms.mishaps;
    if (event_type === 'offer.requested') {
      await callbacks.report('offer.made', {
        leg_id,
        fee: terms.fee,
        eta_minutes: terms.etaMinutes,
        capacity: 10,
      });
    } else if (event_type === 'leg.offered' && !mishaps.has('silent')) {
      const { category, valid_until } = payload.consent;
      const hasConsent =
        category === payload.category &&
        (valid_until === null || new Date(valid_until) > new Date());
      const isTaken = (hasConsent || terms.faults.has('consent')) && !mishaps.has('reject');
      await callbacks.report(isTaken ? 'leg.accepted' : 'leg.rejected', { leg_id });
    } else if (event_type === 'leg.released') {
      const trip = new AbortController();
      this.trips.set(leg_id, trip);
      await this.drive(payload, AbortSignal.any([trip.signal, terms.stopping])).finally(() =>
        this.trips.delete(leg_id),
      );
    } else if (event_type === 'leg.cancelled' && !terms.faults.has('cancellation')) {
      this.trips.get(leg_id)?.abort();
      await callbacks.report('leg.cancellation_confirmed', { leg_id });
    }
  }

  private async drive(
    { leg_id, destination, consent, handoff_method }: Release,
    cancelled: AbortSignal,
  ): Promise<void> {
    const { callbacks, terms } = this;
    await callbacks.report('leg.dispatched', { leg_id, driver_id: terms.driverId });
    if (terms.mishaps.has('fail_late')) return callbacks.report('leg.failed', { leg_id });
    if (terms.mishaps.has('stall')) return;
    await callbacks.report('leg.arrived', { leg_id });
    if (handoff_method === 'doorstep_proof') return;
    const position = { latitude: destination.latitude, longitude: destination.longitude };
    const tried = new Set<string>();
    while (!cancelled.aborted) {
      const code = await terms.askForCode(leg_id).catch(() => undefined);
      if (code !== undefined && !tried.has(code)) {
        tried.add(code);
        const attempt = { leg_id, code, position, conditions_met: consent.conditions };
        if ((await callbacks.handOver(attempt)) !== 422) return;
      }
      await pause(ASK_AGAIN_MS, cancelled);
    }
  }
}
