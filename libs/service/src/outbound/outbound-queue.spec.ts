import { jest } from '@jest/globals';
import { Loop } from '@doorstep/messaging';
import { testLogger as logger } from '@doorstep/testing';
import { OutboundQueue } from './outbound-queue.js';

beforeEach(() => jest.useFakeTimers({ now: 0 }));
afterEach(() => jest.useRealTimers());

/** One replica at work on a table of one row. When it dies, the table is no longer touched by it. */
function replica(row, attempt) {
  const self = { isDead: false, attemptsAt: [] };
  const matches = ({ lte, in: leases }) =>
    row.dueAt !== null && (lte ? row.dueAt <= lte : leases.some((at) => +at === +row.dueAt));
  const work = {
    name: 'calls',
    receiverOf: () => 'north',
    findDue: async () => (!self.isDead && matches({ lte: new Date() }) ? [row] : []),
    postpone: async (where, until) => {
      if (!self.isDead && matches(where.dueAt)) row.dueAt = until;
    },
    attempt: () => (self.attemptsAt.push(Date.now()), attempt()),
  };
  new OutboundQueue(
    work,
    { every: (name, everyMs, run) => new Loop({ name, everyMs, logger, run }) },
    logger,
  );
  return self;
}
const forever = () => new Promise(() => undefined);

test('a long attempt keeps its row, and another replica has it within seconds of a death', async () => {
  const row = { id: 'a', dueAt: new Date() };
  const first = replica(row, forever);
  await jest.advanceTimersByTimeAsync(1);
  const second = replica(row, forever);
  await jest.advanceTimersByTimeAsync(300_000);
  expect([first.attemptsAt, second.attemptsAt]).toEqual([[0], []]);

  first.isDead = true;
  await jest.advanceTimersByTimeAsync(11_000);
  expect(second.attemptsAt).toHaveLength(1);
});

test.each([null, new Date(3_600_000)])('a renewal never undoes the outcome %s', async (dueAt) => {
  const row = { id: 'a', dueAt: new Date() };
  replica(row, () => ((row.dueAt = dueAt), forever()));
  await jest.advanceTimersByTimeAsync(30_000);
  expect(row.dueAt).toEqual(dueAt);
});
