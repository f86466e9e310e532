import { Vault } from './vault.js';

const vault = new Vault('one secret');

test('a sealed value opens only under its own secret and context', () => {
  const sealed = vault.seal('row 1', 'pässword');
  expect(sealed.includes('ssword')).toBe(false);
  expect(vault.open('row 1', sealed)).toBe('pässword');
  expect(() => vault.open('row 2', sealed)).toThrow('does not open');
  expect(() => new Vault('another secret').open('row 1', sealed)).toThrow('DATA_SECRET');
});

test('a keyed hash depends on the secret and the context', () => {
  const hashes = [
    vault.keyedHash('row 1', 'value'),
    new Vault('one secret').keyedHash('row 1', 'value'),
    vault.keyedHash('row 2', 'value'),
    new Vault('another secret').keyedHash('row 1', 'value'),
  ];
  expect(hashes.map((hash) => hash.equals(hashes[0]))).toEqual([true, true, false, false]);
});
