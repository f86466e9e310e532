import { judgeFixes } from './fixes.js';

const since = new Date('2026-03-01T18:00:00Z');
const receivedAt = new Date('2026-03-01T20:00:00Z');
const near = { latitude: 47, longitude: 8 };

/** Fixes five seconds apart, each so many kilometres north of `near`. Answers with the wrong ones. */
function jumpsIn(kilometres, arrange = (fixes) => fixes) {
  const fixes = kilometres.map((km, at) => ({
    km,
    latitude: 47 + km / 111,
    longitude: 8,
    recordedAt: new Date(since.getTime() + at * 5000),
    receivedAt,
  }));
  return judgeFixes(arrange(fixes), { since, near })
    .filter(({ doubt }) => doubt)
    .map(({ km }) => km);
}

test.each([
  ['a steady drive', [5, 4.9, 4.8], []],
  ['one jump', [5, 4.9, 40, 4.8], [40]],
  ['a jump at the end', [5, 0], [0]],
  ['a wrong first fix', [40, 5, 4.9], [40]],
  ['a first fix on another continent', [-9000, 5], [-9000]],
  ['more fixes on another continent than here', [5, -9000, -9000.1], [-9000, -9000.1]],
  ['a long wrong stretch', [...Array(100).fill(5), ...Array(60).fill(80), 5], Array(60).fill(80)],
  ['a long wrong start', [...Array(50).fill(80), ...Array(60).fill(5)], Array(50).fill(80)],
])('%s is judged the same in any order', (_, kilometres, wrong) => {
  expect(jumpsIn(kilometres)).toEqual(wrong);
  expect(jumpsIn(kilometres, (fixes) => fixes.toReversed())).toEqual(wrong);
});
