import {
  formatTlogProof,
  hashLeaf,
  noteSigner,
  openCheckpoint,
  parseTlogProof,
  parseVerifierKey,
  signCheckpoint,
} from './index.js';

const signer = noteSigner('example.com/log', new Uint8Array(32).fill(1));
const verifier = parseVerifierKey(signer.verifierKey);
const tree = { size: 2n ** 60n, root: hashLeaf(Uint8Array.of(1)) };
const note = signCheckpoint(tree, signer);

test('a checkpoint opens under its own key, beside the signature of a witness', () => {
  const witness = noteSigner('witness.example', new Uint8Array(32).fill(2));
  const cosignature = witness.sign(`${note.split('\n\n')[0]}\n`).split('\n\n')[1];
  expect(openCheckpoint(note + cosignature, verifier)).toEqual(tree);
});

test.each([
  ['another size', note.replace('976\n', '977\n'), 'does not match its text'],
  ['Windows line ends', note.replaceAll('\n', '\r\n'), 'control character'],
  ['no signature', note.split('\n\n')[0], 'no signature block'],
  ['another origin', signer.sign('other.example\n1\nAAAA\n'), 'another log'],
  ['a padded size', signer.sign('example.com/log\n01\nAAAA\n'), 'plain decimal'],
  ['a short root', signer.sign('example.com/log\n1\nAAAA\n'), 'not 32 bytes'],
  [
    'another key of the same name',
    signCheckpoint(tree, noteSigner('example.com/log', new Uint8Array(32).fill(3))),
    'not signed by',
  ],
])('a checkpoint with %s is refused', (_, text, cause) => {
  expect(() => openCheckpoint(text, verifier)).toThrow(cause);
});

test('a verifier key whose name was changed is refused', () => {
  expect(() => parseVerifierKey(`x${signer.verifierKey}`)).toThrow('does not match');
});

test.each([0, 2])('a proof with %i siblings reads back as written', (count) => {
  const proof = { index: 41n, siblings: Array(count).fill(tree.root), checkpoint: note };
  expect(parseTlogProof(formatTlogProof(proof))).toEqual(proof);
});
