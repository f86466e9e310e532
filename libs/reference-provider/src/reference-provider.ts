import { once } from 'node:events';
import { createServer, type IncomingMessage, type Server } from 'node:http';
import { buffer } from 'node:stream/consumers';
import { messageOf, waitFor } from '@doorstep/kernel';
import { type ProviderCall, providerCall } from '@doorstep/messages';
import { type Answer, type DoorstepClient, verifyWebhook, WebhookRefused } from '@doorstep/sdk';
import { CallbackClient } from './callback-client.js';
import { DeliverySimulator, type DeliveryTerms } from './delivery-simulator.js';
import { type Account, PaymentSimulator } from './payment-simulator.js';
import type { Fault, Mishap, SimulatedFailures } from './simulated-failures.js';

export type Report = Answer<'GET /providers/{id}/certifications/{certification_id}'>;

export interface ProviderOptions extends Partial<DeliveryTerms> {
  /** With an operator's key. */
  readonly client: DoorstepClient;
  readonly kind?: 'delivery' | 'payment';
  readonly name?: string;
  readonly port?: number;
  readonly categories?: readonly string[];
  readonly currencies?: readonly string[];
  readonly area?: { latitude: number; longitude: number; radius_metres: number };
  readonly handoffMethod?: 'pin' | 'geofence_code' | 'doorstep_proof';
  readonly faults?: readonly Fault[];
  readonly mishaps?: readonly Mishap[];
  readonly log?: (line: string) => void;
}

export const SAMPLE_AREA = { latitude: 39.1, longitude: -94.58, radius_metres: 50_000 };

/** A provider on loopback that follows docs/partners.md. Doorstep labels it as a sandbox. */
export class ReferenceProvider implements SimulatedFailures {
  id = '';
  /** For a test that plays some of the provider's part itself. */
  callbackSecret = '';
  readonly faults: Set<Fault>;
  readonly mishaps: Set<Mishap>;
  /** Every call that it acted on, oldest first. */
  readonly calls: ProviderCall[] = [];

  private callSecret = '';
  private simulator: DeliverySimulator | PaymentSimulator | undefined;
  private readonly seen = new Set<string>();
  private readonly sequences = new Map<string, number>();
  private readonly stopping = new AbortController();
  private readonly server: Server = createServer((request, response) => {
    void this.receive(request)
      .catch((error: unknown) => (error instanceof WebhookRefused ? 401 : 400))
      .then((status) => response.writeHead(status).end());
  });

  private constructor(private readonly options: ProviderOptions) {
    this.faults = new Set(options.faults);
    this.mishaps = new Set(options.mishaps);
  }

  /** Listens, registers and gives its profile. It is then ready to be certified. */
  static async start(options: ProviderOptions): Promise<ReferenceProvider> {
    const provider = new ReferenceProvider(options);
    try {
      await provider.register();
    } catch (error) {
      await provider.stop();
      throw error;
    }
    return provider;
  }

  /** The payment provider's own record, by leg. */
  get books(): ReadonlyMap<string, Account> {
    return this.simulator instanceof PaymentSimulator ? this.simulator.books : new Map();
  }

  async certify(waitSeconds = 15): Promise<Report> {
    const { client } = this.options;
    const { id } = this;
    const started = await client.call('POST /providers/{id}/certifications', {
      path: { id },
      body: { wait_seconds: waitSeconds },
    });
    const path = { id, certification_id: started.id };
    const finished = async (): Promise<Report | false> => {
      const report = await client.call('GET /providers/{id}/certifications/{certification_id}', {
        path,
      });
      return report.status !== 'running' && report;
    };
    return waitFor('the certification report', finished, { timeoutMs: 180_000, everyMs: 150 });
  }

  async launch(dailyCap = 10_000): Promise<void> {
    await this.options.client.call('POST /providers/{id}/launch', {
      path: { id: this.id },
      body: { daily_cap: dailyCap },
    });
  }

  async stop(): Promise<void> {
    this.stopping.abort();
    const closed = new Promise((resolve) => this.server.close(resolve));
    this.server.closeAllConnections();
    await closed;
  }

  private async register(): Promise<void> {
    const { client, kind = 'delivery', port = 0, log = () => undefined, ...given } = this.options;
    await once(this.server.listen(port, '127.0.0.1'), 'listening');
    const address = this.server.address();
    const url = `http://127.0.0.1:${typeof address === 'object' ? (address?.port ?? port) : port}/`;
    const name =
      given.name ??
      (kind === 'payment' ? 'Sandbox payments (no real money)' : 'Reference provider');
    const {
      id,
      call_secret = '',
      callback_secret = '',
    } = await client.call('POST /providers', {
      body: { name, kind, sandbox: true, url, sandbox_url: url },
    });
    [this.id, this.callSecret, this.callbackSecret] = [id, call_secret, callback_secret];

    const shared = { faults: this.faults, mishaps: this.mishaps, stopping: this.stopping.signal };
    const callbacks = new CallbackClient({
      ...shared,
      url: `${client.url.replace(/\/+$/, '')}/api/v1/providers/${id}`,
      secret: callback_secret,
      log,
    });
    const {
      fee = '3.00',
      etaMinutes = 30,
      driverId,
      askForCode = (legId: string) => codeSentFor(client, legId),
    } = given;
    this.simulator =
      kind === 'payment'
        ? new PaymentSimulator(callbacks, shared)
        : new DeliverySimulator(callbacks, { ...shared, fee, etaMinutes, driverId, askForCode });

    const {
      categories = ['groceries', 'fuel'],
      currencies = ['USD'],
      area = SAMPLE_AREA,
      handoffMethod = 'pin',
    } = given;
    const body =
      kind === 'payment'
        ? { restrictions: { currencies: [...currencies] } }
        : {
            areas: [area],
            categories: [...categories],
            conditions: ['vehicle_present'],
            handoff_methods: [handoffMethod],
          };
    await client.call('PUT /providers/{id}/profile', { path: { id }, body });
  }

  /** Check the signature, drop a repeat, drop what is out of date, answer, and only then work. */
  private async receive(request: IncomingMessage): Promise<number> {
    const { headers } = request;
    const body = await buffer(request);
    if (!this.faults.has('signatures')) verifyWebhook({ headers, body }, [this.callSecret]);
    const call = providerCall.parse(JSON.parse(body.toString()));
    const { leg_id, sequence } = call.payload;

    const id = String(headers['webhook-id']);
    if (this.seen.has(id) && !this.faults.has('idempotency')) return 202;
    this.seen.add(id);
    if (sequence < (this.sequences.get(leg_id) ?? 0) && !this.faults.has('out_of_order'))
      return 202;
    this.sequences.set(leg_id, sequence);

    this.calls.push(call);
    this.options.log?.(`← ${call.event_type} ${leg_id}`);
    this.simulator?.handle(call).catch((error: unknown) => this.options.log?.(messageOf(error)));
    return 202;
  }
}

/** Stands in for the recipient, on a stack whose operator can read customers' messages. */
async function codeSentFor(client: DoorstepClient, legId: string): Promise<string | undefined> {
  const leg = await client.call('GET /fulfillment-legs/{id}', { path: { id: legId } });
  const { data } = await client.call('GET /notifications', { query: { order_id: leg.order_id } });
  const sent = data
    .map(({ content }) => content?.data)
    .find((each) => each?.leg_id === legId && each.code);
  return sent?.code;
}
