import { retryDelayMs } from './retries.js';

test('retries start after 5 s, spread out to an hour, and end after three days', () => {
  const delays = [];
  for (
    let ageMs = 0, delay;
    (delay = retryDelayMs({ failures: delays.length + 1, ageMs, jitter: 0 }));
    ageMs += delay
  ) {
    delays.push(delay / 1000);
  }
  expect(delays.slice(0, 8)).toEqual([5, 15, 45, 135, 405, 1215, 3600, 3600]);
  expect(delays.reduce((sum, each) => sum + each) / 86_400).toBeCloseTo(3, 1);
});

test('jitter holds at the longest wait too, and Retry-After is honoured for up to a day', () => {
  const delay = (more) => retryDelayMs({ failures: 20, ageMs: 0, jitter: 0, ...more }) / 1000;
  expect(delay({ jitter: 1 })).toBeCloseTo(3960);
  expect([delay({ retryAfterMs: 7_200_000 }), delay({ retryAfterMs: Infinity })]).toEqual([
    7200, 86_400,
  ]);
});
