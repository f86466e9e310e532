import { formatMoney, parseMoney, SECOND_MS, waitFor } from '@doorstep/kernel';
import { type ProviderOptions, ReferenceProvider } from '@doorstep/reference-provider';
import type { RowOf } from '@doorstep/sdk';
import { consentingRecipient, HOME } from '@doorstep/testing';
import { everyOne, exactlyOnce } from '../checks/finding.js';
import { type Cluster, PATIENCE_MS } from '../cluster.js';
import { announcedOnce, WHOLE_PAGES, type Workload } from './workload.js';

type Leg = RowOf<'GET /fulfillment-requests'>['legs'][number];

const CATEGORIES = ['groceries', 'fuel'];
const FEE = 3;
/** No leg is to time out because of an outage, so that each has one right ending. */
const WAIT = PATIENCE_MS / SECOND_MS;
const timeouts = { offers_seconds: WAIT, acceptance_seconds: WAIT, payment_seconds: WAIT };

/** Orders whose legs go to a provider and are paid for through another, which keeps its own books. */
export async function legs({ client }: Cluster, cleanUp: AsyncDisposableStack): Promise<Workload> {
  const launch = async (options: Partial<ProviderOptions>): Promise<ReferenceProvider> => {
    const provider = await ReferenceProvider.start({ client, mishaps: ['repeat'], ...options });
    cleanUp.defer(() => provider.stop());
    await provider.certify(30);
    await provider.launch();
    return provider;
  };
  const [bank, carrier, recipient] = await Promise.all([
    launch({ kind: 'payment' }),
    launch({ categories: CATEGORIES, fee: String(FEE) }),
    consentingRecipient(client, CATEGORIES, { policy: { price_tolerance_percent: 10 } }),
  ]);
  const requests: { ref: string; id: string }[] = [];
  /** What each leg should cost in the end. */
  const prices = new Map<string, string>();

  const faultOf = ({ id, payment }: Leg): string | false => {
    const books = bank.books.get(id);
    const sums = ['authorized', 'captured', 'released'] as const;
    const ours = sums.map((name) => payment[name]).join(', ');
    const theirs = sums.map((name) => formatMoney(books?.[name] ?? 0n)).join(', ');
    const [held, taken = 0n, freed = 0n] = sums.map((name) => parseMoney(payment[name]) ?? 0n);
    const isRight =
      ours === theirs && held === taken + freed && payment.captured === prices.get(id);
    const due = String(prices.get(id));
    return (
      !isRight && `${id} costs ${due}; its ${sums.join(', ')} are ${ours}, and there ${theirs}`
    );
  };

  return {
    name: 'provider orders',
    clients: 5,
    restMs: 1000,
    async step(ref, random) {
      const isDeclined = random.oneIn(6);
      const wanted = random.shuffled(CATEGORIES).slice(random.between(0, 1));
      const { id, legs: made } = await client.call('POST /fulfillment-requests', {
        body: {
          order_id: ref,
          recipient_id: recipient.id,
          destination: HOME,
          payment_ref: isDeclined ? 'sandbox_declined' : 'sandbox_ok',
          legs: wanted.map((category) => ({ category, amount: random.between(5, 80) })),
          timeouts,
        },
      });
      requests.push({ ref, id });
      for (const leg of made) {
        prices.set(leg.id, (isDeclined ? 0 : Number(leg.amount) + FEE).toFixed(2));
      }
      const ending = async (): Promise<string> => {
        const now = await client.call('GET /fulfillment-requests/{id}', { path: { id } });
        if (now.status !== 'open') return now.status;
        throw new Error(`its legs are ${now.legs.map(({ status }) => status).join(', ')}`);
      };
      const status = await waitFor('its end', ending, { timeoutMs: PATIENCE_MS, everyMs: 500 });
      if (status !== (isDeclined ? 'failed' : 'fulfilled')) throw new Error(`it ended ${status}`);
    },
    async check(recorder) {
      const rows = client.each('GET /fulfillment-requests', { query: WHOLE_PAGES });
      const kept = await Array.fromAsync(rows);
      const paid = [...prices].filter(([, price]) => price !== '0.00').map(([id]) => id);
      const callsOf = (provider: ReferenceProvider, type: string): string[] =>
        provider.calls.flatMap(({ event_type, payload }) =>
          event_type === type && !payload.sandbox ? payload.leg_id : [],
        );
      const changes = recorder.changes();
      return [
        ...exactlyOnce(
          'fulfillment requests',
          requests.map(({ ref, id }) => `${ref} as ${id}`),
          kept.map(({ order_id, id }) => `${order_id} as ${id}`),
        ),
        ...exactlyOnce('legs handed to the provider', paid, callsOf(carrier, 'leg.released')),
        ...exactlyOnce('captures at the payment provider', paid, callsOf(bank, 'payment.capture')),
        ...announcedOnce(changes, ['leg.closed'], 'leg_id', [...prices.keys()]),
        ...announcedOnce(changes, ['handoff.completed', 'payment.captured'], 'leg_id', paid),
        everyOne(
          'Every ledger adds up',
          "legs, against the payment provider's books",
          kept.flatMap((request) => request.legs),
          faultOf,
        ),
      ];
    },
  };
}
