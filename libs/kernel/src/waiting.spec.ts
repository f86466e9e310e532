import { waitFor } from './waiting.js';

const never = () => new Promise(() => {});

test('a probe that hangs is given up, and the next one counts', async () => {
  const probes = [never, () => 'ready'];
  expect(await waitFor('it', () => probes.shift()(), { patienceMs: 10 })).toBe('ready');
});

test('a wait whose every probe hangs ends, and says why', async () => {
  await expect(waitFor('it', never, { patienceMs: 10, timeoutMs: 30 })).rejects.toThrow(
    'Waited 0.03 s for it: no answer in 0.01 s',
  );
});
