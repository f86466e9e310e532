import type { RowOf } from '@doorstep/sdk';
import { everyOne, exactlyOnce } from '../checks/finding.js';
import type { Cluster } from '../cluster.js';
import { announcedOnce, WHOLE_PAGES, type Workload } from './workload.js';

const MEMBERS = 5;
/** So that no redemption is refused, however late the payments are credited. */
const OPENING_POINTS = 1_000_000;

interface Entry {
  readonly ref: string;
  readonly points: number;
}

interface Member {
  readonly id: string;
  readonly customerId: string;
  readonly entries: Entry[];
}

interface Statement {
  readonly member: Member;
  readonly balance: number;
  readonly ledger: readonly RowOf<'GET /loyalty/accounts/{id}/transactions'>[];
}

const sum = (rows: readonly { points: number }[]): number =>
  rows.reduce((total, { points }) => total + points, 0);

function faultOf({ member, balance, ledger }: Statement): string | false {
  const [earned, booked] = [sum(member.entries), sum(ledger)];
  const figures = `a balance of ${balance}, a ledger of ${booked}, and earned ${earned}`;
  return (balance !== earned || booked !== earned) && `${member.customerId} has ${figures}`;
}

/** Tills announce payments, which earn points through Kafka, while members spend points directly. */
export async function payments({ client }: Cluster): Promise<Workload> {
  const members: Member[] = [];
  while (members.length < MEMBERS) {
    const customerId = `member-${members.length}`;
    const { id } = await client.call('POST /loyalty/accounts', {
      body: {
        customer_id: customerId,
        name: 'Sample Customer',
        email: `${customerId}@example.com`,
      },
    });
    const body = { points: OPENING_POINTS, reason: 'Welcome', order_ref: customerId };
    await client.call('POST /loyalty/accounts/{id}/accruals', { path: { id }, body });
    members.push({ id, customerId, entries: [{ ref: customerId, points: OPENING_POINTS }] });
  }

  const statementOf = async (member: Member): Promise<Statement> => {
    const path = { id: member.id };
    const { balance } = await client.call('GET /loyalty/accounts/{id}', { path });
    const query = WHOLE_PAGES;
    const rows = client.each('GET /loyalty/accounts/{id}/transactions', { path, query });
    return { member, balance, ledger: await Array.fromAsync(rows) };
  };

  return {
    name: 'payments and redemptions',
    clients: 3,
    restMs: 200,
    async step(ref, random) {
      const [member, points] = [members[random.between(0, MEMBERS - 1)], random.between(1, 90)];
      if (!member) throw new Error('There is no such member');
      if (random.oneIn(4)) {
        await client.call('POST /loyalty/accounts/{id}/redemptions', {
          path: { id: member.id },
          body: { points, reason: 'Dessert', order_ref: ref },
        });
        member.entries.push({ ref, points: -points });
        return;
      }
      const orderPayment = {
        paymentAmount: `${points}.${random.between(10, 99)}`,
        // Without a reference, as with cash, a payment is known by its event alone.
        ...(random.oneIn(2) && { transactionRef: `card-${ref}` }),
      };
      await client.call('POST /events', {
        body: {
          event_id: ref,
          event_type: 'TableOrder.PaymentProcessed',
          occurred_at: new Date().toISOString(),
          payload: { tableOrderId: ref, customerId: member.customerId, orderPayment },
        },
      });
      member.entries.push({ ref, points });
    },
    async check(recorder) {
      const statements = await Promise.all(members.map(statementOf));
      const entries = members.flatMap((member) => member.entries);
      const refsOf = (sign: number): string[] =>
        entries.filter(({ points }) => Math.sign(points) === sign).map(({ ref }) => ref);
      const changes = recorder.changes();
      return [
        ...exactlyOnce(
          'entries in the points ledger',
          entries.map(({ ref, points }) => `${points} for ${ref}`),
          statements.flatMap(({ ledger }) =>
            ledger.map(({ order_ref, points }) => `${points} for ${String(order_ref)}`),
          ),
        ),
        ...announcedOnce(changes, ['loyalty.points_accrued'], 'order_ref', refsOf(1)),
        ...announcedOnce(changes, ['loyalty.points_redeemed'], 'order_ref', refsOf(-1)),
        everyOne('Every ledger adds up', 'points accounts', statements, faultOf),
      ];
    },
  };
}
