import { setImmediate } from 'node:timers/promises';
import { inTurns } from './turns.js';

test('only so many run together, in order, and one that fails gives up its turn', async () => {
  const [inTurn, started] = [inTurns(2), []];
  const ends = [0, 1, 2, 3].map(() => Promise.withResolvers());
  const outcomes = Promise.allSettled(
    ends.map((end, at) => inTurn(() => (started.push(at), end.promise))),
  );
  await setImmediate();
  expect(started).toEqual([0, 1]);
  ends[1].reject(new Error('no'));
  await setImmediate();
  expect(started).toEqual([0, 1, 2]);
  for (const end of ends) end.resolve();
  expect((await outcomes).filter(({ status }) => status === 'rejected')).toHaveLength(1);
  expect(started).toEqual([0, 1, 2, 3]);
});
