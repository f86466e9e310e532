// Arbitraries that damage a valid sample a little, so that a fuzz gets past a parser's first lines.
import fc from 'fast-check';

const AWKWARD_TEXT = [
  '',
  '\0',
  '\n',
  '\n\n',
  '\r',
  ' ',
  '\ud800',
  '\ufeff',
  '—',
  '=',
  '+',
  '"',
  '\\',
];

const snippet = fc.oneof(
  fc.constantFrom(...AWKWARD_TEXT, '9'.repeat(30), '-1', '1e999', '['.repeat(5000)),
  fc.string({ maxLength: 2 }),
  fc.string({ unit: 'binary', maxLength: 4 }),
);

const placeIn = ({ length }) => fc.noBias(fc.nat(length));

/** The sample with a stretch cut out, put in or replaced. */
export const editedText = (sample) =>
  fc
    .tuple(placeIn(sample), fc.constantFrom(0, 1, 1, 2, 8, sample.length), snippet)
    .map(([at, cut, put]) => sample.slice(0, at) + put + sample.slice(at + cut));

export const editedBytes = (sample) =>
  fc
    .tuple(placeIn(sample), fc.nat(3), fc.uint8Array({ maxLength: 3 }))
    .map(([at, cut, put]) =>
      Buffer.concat([sample.subarray(0, at), put, sample.subarray(at + cut)]),
    );

function placesIn(value, path = []) {
  const children = typeof value === 'object' ? Object.entries(value) : [];
  return children.flatMap(([key, child]) => [
    { path: [...path, key], old: child },
    ...placesIn(child, [...path, key]),
  ]);
}

const stranger = fc.oneof(
  fc.jsonValue({ maxDepth: 2 }),
  fc.constantFrom(undefined, null, [], {}, { toString: 1 }, { toJSON: 1 }, 2 ** 53, -1),
  fc.constantFrom(...AWKWARD_TEXT, '0000-00-00T00:00:00Z', '2026-02-30T25:61:61+99:99'),
);

/** The sample with one value, at any depth, removed, replaced or edited. */
export const editedJson = (sample) =>
  fc.noBias(fc.constantFrom(...placesIn(sample))).chain(({ path, old }) =>
    (typeof old === 'string' ? fc.oneof(editedText(old), stranger) : stranger).map((value) => {
      const copy = JSON.parse(JSON.stringify(sample));
      path.slice(0, -1).reduce((parent, key) => parent[key], copy)[path.at(-1)] = value;
      return JSON.stringify(copy);
    }),
  );
