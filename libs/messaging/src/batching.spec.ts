import { batched } from './batching.js';

test('questions that come together share one call, and each gets its own answer', async () => {
  const calls = [];
  const double = batched(async (numbers) => (calls.push(numbers), numbers.map((n) => 2 * n)));
  expect(await Promise.all([1, 2, 3].map(double))).toEqual([2, 4, 6]);
  expect(await double(4)).toBe(8);
  expect(calls).toEqual([[1, 2, 3], [4]]);
});

test('a question neither joins a batch that has started nor waits for one that hangs', async () => {
  const started = Promise.withResolvers();
  const echo = batched(async (words) => {
    started.resolve();
    return words.includes('hangs') ? new Promise(() => {}) : words;
  });
  void echo('hangs');
  await started.promise;
  expect(await echo('later')).toBe('later');
});

test('a failure reaches everyone in its batch, and nobody after it', async () => {
  const echo = batched(async (words) => {
    if (words.includes('bad')) throw new Error('away');
    return words;
  });
  const outcomes = await Promise.allSettled([echo('good'), echo('bad')]);
  expect(outcomes.map(({ reason }) => reason.message)).toEqual(['away', 'away']);
  expect(await echo('good')).toBe('good');
});
