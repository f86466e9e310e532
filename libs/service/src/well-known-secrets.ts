import { createHash } from 'node:crypto';

/** Every secret in docker-compose.yml starts with one of these. */
const PUBLISHED = /^(local-only|(0x)?10ca1{8})/i;
const PLACEHOLDER = /change.?me|replace.?me|example|placeholder|your.?(secret|key|password)/i;
const DEFAULT_PASSWORDS = ['postgres', 'password', 'doorstep', 'secret', 'admin', 'root'];

/** The first bytes of SHA-256 of the keys that Anvil and Hardhat fund, which bots sweep on sight. */
const DEVELOPMENT_ACCOUNTS = new Set([
  'bc1a50966c9e6486',
  '8335c55334821eef',
  'b26ab6529d20ebeb',
  '64034b44c579b335',
  '4d3e46eec8244d1d',
  '0aedba9d586f34f9',
  '28e543d3753fc9d1',
  'f070994a85994785',
  '38e69fdd19aefeb4',
  '967f21586cdf1248',
  '0b33e0132123e78d',
  '84bc109b3d59b017',
  '85bde548053aab4b',
  'f1513114f60e5e95',
  '5330d388af894c9e',
  'a2e06155cb1a424f',
  '4a67d7a0d8a16d6d',
  'b08bdfde9930d920',
  'cf1fc66f853151a4',
  '100546a8b020a55a',
]);

function isGuessable(secret: string): boolean {
  const bare = secret.replace(/^(0x|dsk_)/, '');
  const digest = createHash('sha256').update(bare.toLowerCase()).digest('hex').slice(0, 16);
  const repeatsItself = (bare + bare).indexOf(bare, 1) < bare.length;
  return (
    PUBLISHED.test(bare) ||
    PLACEHOLDER.test(bare) ||
    DEFAULT_PASSWORDS.includes(bare.toLowerCase()) ||
    DEVELOPMENT_ACCOUNTS.has(digest) ||
    repeatsItself ||
    new Set(bare).size < 6
  );
}

/** The names of the settings whose secret anyone could know or guess. */
export function wellKnownSecrets(settings: object): string[] {
  return Object.entries(settings).flatMap(([name, value]) => {
    if (typeof value !== 'string') return [];
    const isSecret = /(SECRET|KEY|PASSWORD)$/.test(name);
    const secret = isSecret ? value : name.endsWith('URL') ? URL.parse(value)?.password : '';
    return secret && isGuessable(secret) ? [name] : [];
  });
}
