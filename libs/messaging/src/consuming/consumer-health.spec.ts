import { ConsumerHealth } from './consumer-health.js';

function after(...history) {
  const health = new ConsumerHealth();
  for (const second of history) {
    if (second === 'away') health.logIsUnreachable();
    else health.crashed(second * 1000);
  }
  return (second) => health.isDead(second * 1000);
}

test('a consumer is dead once it has crashed for twenty seconds, and until it stays up', () => {
  expect(after(0, 5, 10, 15)(19)).toBe(false);
  expect([21, 34, 35].map(after(0, 5, 10, 15, 20))).toEqual([true, true, false]);
});

test('crashes far apart, or around an outage of the log, are no death', () => {
  expect(after(0, 16, 32, 48)(49)).toBe(false);
  expect(after(0, 5, 10, 'away', 15, 20, 25)(26)).toBe(false);
});
