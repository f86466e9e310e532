import { waitBeforeSealing } from './sealing.js';

describe('sealing', () => {
  const wait = (size, latest) =>
    waitBeforeSealing(
      {
        size,
        now: new Date(20_000),
        latest: latest && { size: 10n, isMined: true, sealedAt: new Date(18_000), ...latest },
      },
      { intervalMs: 5000, batchSize: 100 },
    );

  test.each([
    ['an empty log waits', 0n, null, 5000],
    ['the first entry is sealed at once', 1n, null, 0],
    ['an idle log waits, however old its checkpoint', 10n, { sealedAt: new Date(0) }, 5000],
    ['a few entries wait for their time', 109n, {}, 3000],
    ['a few entries are sealed in their time', 11n, { sealedAt: new Date(15_000) }, 0],
    ['a full batch does not wait', 110n, {}, 0],
    ['nothing is sealed while the last checkpoint is not mined', 999n, { isMined: false }, 1000],
    ['a clock that jumped back delays by one interval', 11n, { sealedAt: new Date(1e9) }, 5000],
  ])('%s', (_, size, latest, expected) => {
    expect(wait(size, latest)).toBe(expected);
  });
});
