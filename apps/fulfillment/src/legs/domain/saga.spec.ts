import { accept, newId, parseMoney, refuse } from '@doorstep/kernel';
import fc from 'fast-check';
import { newLeg } from './leg.js';
import { advance } from './saga.js';

const [NORTH, SOUTH, EAST, BANK] = [newId(), newId(), newId(), newId()];
const FEES = { [NORTH]: 3_0000n, [SOUTH]: 4_0000n, [EAST]: 25_0000n };
const destination = { latitude: 39.1, longitude: -94.58 };
const profile = {
  areas: [{ ...destination, radius_metres: 1000 }],
  time_zone: 'UTC',
  hours: [],
  categories: ['fuel'],
  restrictions: { max_amount: null, currencies: [] },
  conditions: [],
  handoff_methods: ['pin'],
};
const policy = {
  blocked_categories: [],
  blocked_provider_ids: [],
  handoff_methods: ['pin'],
  max_leg_price: null,
  price_tolerance_percent: 15,
};
const grant = { id: newId(), version: 1, conditions: [], validUntil: null };
const timeouts = Object.fromEntries(
  ['verification', 'offers', 'acceptance', 'payment', 'handoff', 'exception'].map((name) => [
    `${name}_seconds`,
    60,
  ]),
);

/** A leg among honest partners, with a network between them that the test controls. */
class Story {
  leg = newLeg({
    id: newId(),
    requestId: newId(),
    orderId: 'o-1',
    recipientId: newId(),
    category: 'fuel',
    amount: 40_0100n,
    currency: 'USD',
    paymentProviderId: BANK,
    sandbox: true,
  });
  now = new Date('2027-01-01T12:00:00Z');
  revoked = false;
  facts = [];
  /** Calls on their way out, and answers on their way back. */
  inFlight = [];
  answered = [];
  bank = { sequence: 0, authorized: 0n, captured: 0n, released: 0n };

  constructor(readonly luck) {
    this.feed({ type: 'review' });
  }

  feed(input) {
    const clearance = this.revoked ? refuse('consent_revoked') : accept(grant);
    const candidates = [NORTH, SOUTH, EAST].map((id) => ({ id, profile, isAtCap: false }));
    const before = Object.freeze(this.leg);
    const step = advance(before, input, {
      now: this.now,
      clearance,
      policy,
      destination,
      timeouts,
      candidates,
    });
    if (before.outcome) expect(step.leg.outcome).toBe(before.outcome);
    if (this.revoked && !before.outcome) expect(step.leg.outcome).not.toBe('delivered');
    if (step.calls.some(({ type }) => type === 'leg.released'))
      expect([this.revoked, step.leg.payment]).toEqual([false, 'held']);
    expect(step.troubles).not.toContain('payment_mismatch');
    this.leg = step.leg;
    this.facts.push(...step.facts);
    this.inFlight.push(...step.calls.map((call) => ({ call })));
  }

  deliver(index) {
    const [{ call, input }] = this.inFlight.splice(index % this.inFlight.length, 1);
    if (call) {
      const inputs =
        call.to === BANK
          ? this.atBank(call).map((input) => ({ type: 'payment', input }))
          : this.atProvider(call).map((input) => ({
              type: 'provider',
              input: { ...input, from: call.to },
            }));
      this.inFlight.push(...inputs.map((each) => ({ input: each })));
      return;
    }
    this.answered.push(input);
    this.feed(input);
  }

  atProvider({ to, type }) {
    const manner = this.luck.manners[[NORTH, SOUTH, EAST].indexOf(to)];
    if (type === 'offer.requested')
      return [{ type: 'offer', fee: FEES[to], etaMinutes: 30, capacity: 1 }];
    if (type === 'leg.offered')
      return [
        manner === 'rejects'
          ? { type: 'rejected', rule: 'provider_rejected' }
          : { type: 'accepted' },
      ];
    if (type !== 'leg.released') return [];
    const handoff = (code) => ({ type: 'handoff', code, position: null, conditionsMet: [] });
    return [
      { type: 'dispatched', driverId: null },
      ...this.luck.prices.map((amount, at) => ({ type: 'repriced', amount, revision: at + 1 })),
      ...(manner === 'fails'
        ? [{ type: 'failed' }]
        : [{ type: 'arrived' }, handoff('wrong'), handoff('right')]),
    ];
  }

  atBank({ type, data }) {
    const { bank } = this;
    if (data.sequence < bank.sequence) return [];
    bank.sequence = data.sequence;
    const amount = parseMoney(data.amount ?? 0);
    if (type === 'payment.authorize') {
      if (this.luck.declines) return [{ type: 'declined' }];
      bank.authorized = amount;
      return [{ type: 'authorized', amount }];
    }
    expect(amount).toBeLessThanOrEqual(bank.authorized);
    Object.assign(bank, { captured: amount, released: bank.authorized - amount });
    return [
      type === 'payment.capture'
        ? { type: 'captured', amount }
        : { type: 'released', amount: bank.released },
    ];
  }

  timeOut() {
    this.now = this.leg.dueAt ?? this.now;
    this.feed({ type: 'timer' });
  }

  play([move, index]) {
    if (move === 'deliver' && this.inFlight.length > 0) this.deliver(index);
    if (move === 'repeat' && this.answered.length > 0)
      this.feed(this.answered[index % this.answered.length]);
    if (move === 'time_out') this.timeOut();
    if (move === 'cancel') this.feed({ type: 'cancel' });
    if (move === 'revoke') this.revoked = true;
    if (move === 'revoke' && index % 2 === 0) this.feed({ type: 'review' });
  }

  finish() {
    while (this.inFlight.length > 0 || this.leg.dueAt) {
      if (this.inFlight.length > 0) this.deliver(0);
      else this.timeOut();
    }
  }

  amounts(type) {
    return this.facts
      .filter((fact) => fact.type === type)
      .map(({ payload }) => parseMoney(payload.amount));
  }
}

const luck = fc.record({
  manners: fc.array(fc.constantFrom('delivers', 'delivers', 'rejects', 'fails'), {
    minLength: 3,
    maxLength: 3,
  }),
  prices: fc.array(fc.bigInt({ min: 0n, max: 6000n }), { maxLength: 2 }),
  declines: fc.nat(9).map((n) => n === 5),
});
const WEIGHTS = { deliver: 70, repeat: 25, time_out: 4, cancel: 1, revoke: 1 };
const move = fc.oneof(
  ...Object.entries(WEIGHTS).map(([name, weight]) => ({ weight, arbitrary: fc.constant(name) })),
);
const moves = fc.array(fc.tuple(move, fc.nat(50)), { maxLength: 70, size: 'max' });

test('however events repeat, lag and cross, a leg closes once and its money adds up', () => {
  const endings = new Set();
  const property = fc.property(luck, moves, (given, played) => {
    const story = new Story(given);
    for (const each of played) story.play(each);
    story.finish();

    const { leg, bank, facts } = story;
    const once = (amount) => (amount > 0n ? [amount] : []);
    expect(leg.status).toBe('closed');
    expect(leg.captured + leg.released).toBe(leg.authorized);
    expect([leg.authorized, leg.captured, leg.released]).toEqual([
      bank.authorized,
      bank.captured,
      bank.released,
    ]);
    expect(leg.captured).toBe(leg.outcome === 'delivered' ? leg.price : 0n);
    expect(story.amounts('payment.authorized')).toEqual(once(leg.authorized));
    expect(story.amounts('payment.captured')).toEqual(once(leg.captured));
    expect(story.amounts('authorization.released')).toEqual(once(leg.released));
    const count = (type) => facts.filter((fact) => fact.type === type).length;
    expect(['leg.ended', 'leg.closed', 'handoff.completed'].map(count)).toEqual([
      1,
      1,
      leg.outcome === 'delivered' ? 1 : 0,
    ]);

    const told = facts.length;
    for (const input of story.answered.toReversed()) story.feed(input);
    expect([story.leg, facts.length, story.inFlight]).toEqual([leg, told, []]);
    endings.add(leg.code);
  });
  fc.assert(property, { seed: 7, numRuns: 1000 });
  expect([...endings].sort()).toEqual([
    'cancelled_on_request',
    'consent_revoked',
    'failed_after_dispatch',
    'handoff_overdue',
    'no_provider_left',
    'payment_declined',
    'payment_timed_out',
    'pin',
  ]);
});

test('a proof for a leg that has ended is raised once, however often it is announced', () => {
  const { leg, now } = new Story([]);
  const context = { now, clearance: accept(grant), policy, destination, timeouts, candidates: [] };
  const released = { method: 'doorstep_proof', driverId: 'north', releasedAt: now };
  const ended = { ...leg, ...released, status: 'cancelled', outcome: 'cancelled' };
  const proof = { type: 'proof', proofEventId: newId(), driverId: 'north' };
  const first = advance(ended, proof, context);
  expect([first.troubles, advance(first.leg, proof, context).troubles]).toEqual([
    ['handoff_after_end'],
    [],
  ]);
});
