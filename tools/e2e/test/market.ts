// A tenant with providers and recipients, through the public API.
import { randomHex } from '@doorstep/kernel';
import { ReferenceProvider } from '@doorstep/reference-provider';
import { buildEvent, DoorstepClient, signEvent, signWebhook } from '@doorstep/sdk';
import {
  Api,
  consentingRecipient,
  createEventLog,
  Deployment,
  HOME,
  ok,
  waitFor,
} from '@doorstep/testing';

export { HOME, PERSON } from '@doorstep/testing';

export async function deploy(services) {
  const settings = {
    NOTIFICATIONS_READABLE: 'true',
    WEBHOOKS_ALLOW_PRIVATE: 'true',
    ANONYMOUS_RATE_LIMIT_PER_MINUTE: '50',
  };
  return Deployment.start(services, await createEventLog('embedded'), settings);
}

export class Market {
  readonly providers = [];
  readonly client;
  readonly api;

  constructor(
    readonly stack,
    readonly key = stack.tenant.operator_key,
  ) {
    this.client = new DoorstepClient({ url: stack.url, key });
    this.api = stack.api(key);
  }

  static async ofNewTenant(stack, terms = {}) {
    const tenant = await ok(
      stack
        .api(stack.adminKey)
        .post('/tenants', { name: 'Another', rate_limit_per_minute: 0, ...terms }),
    );
    return new Market(stack, tenant.operator_key);
  }

  async start(options) {
    const provider = await ReferenceProvider.start({ client: this.client, ...options });
    this.providers.push(provider);
    return provider;
  }

  async launch(options, dailyCap?) {
    const provider = await this.start(options);
    expect((await provider.certify()).checks.filter(({ outcome }) => outcome !== 'passed')).toEqual(
      [],
    );
    await provider.launch(dailyCap);
    return provider;
  }

  recipient(categories, terms?) {
    return consentingRecipient(this.client, categories, terms);
  }

  /** `amounts` is by category. */
  order(recipient, amounts, more = {}) {
    const legs = Object.entries(amounts).map(([category, amount]) => ({
      category,
      amount,
      items: [{ name: `Some ${category}`, quantity: 1 }],
    }));
    const order = {
      order_id: randomHex(6),
      recipient_id: recipient.id,
      destination: HOME,
      payment_ref: 'sandbox_ok',
      legs,
    };
    return this.client.post('/fulfillment-requests', { ...order, ...more });
  }

  until(path, isReady) {
    return waitFor(
      `${path} to satisfy ${isReady}`,
      async () => {
        const found = await this.client.get(path);
        if (isReady(found)) return found;
        throw new Error(JSON.stringify(found));
      },
      { timeoutMs: 30_000 },
    );
  }

  closed({ id }) {
    return this.until(`/fulfillment-requests/${id}`, ({ status }) => status !== 'open');
  }

  reaches({ id }, wanted) {
    return this.until(`/fulfillment-legs/${id}`, ({ status }) => status === wanted);
  }

  async exceptionOf(leg, code) {
    const path = `/fulfillment-exceptions?leg_id=${leg.id}&code=${code}&open=true`;
    return (await this.until(path, ({ data }) => data.length > 0)).data[0];
  }

  /** The newest message of a kind about a leg or a recipient. */
  async message(kind, id) {
    const pick = ({ data }) =>
      data
        .map((row) => row.content)
        .find((each) => each?.kind === kind && (each.data.leg_id ?? each.data.recipient_id) === id);
    return pick(await this.until('/notifications', pick));
  }

  callback(provider, type, payload, id?) {
    const { headers, body } = signEvent(buildEvent(type, payload, { id }), [
      provider.callbackSecret,
    ]);
    return new Api(this.stack.url).post(`/providers/${provider.id}/events`, body, headers);
  }

  handOver(provider, attempt, id = randomHex(8)) {
    const body = JSON.stringify(attempt);
    const headers = signWebhook({ id, body }, [provider.callbackSecret]);
    return new Api(this.stack.url).post(`/providers/${provider.id}/handoffs`, body, headers);
  }

  calm() {
    for (const provider of this.providers) provider.mishaps.clear();
  }

  stop() {
    return Promise.all(this.providers.map((provider) => provider.stop()));
  }
}
