import { readFileSync } from 'node:fs';
import { SERVICE_ENVIRONMENT, SERVICE_NODE_FLAGS } from './node-flags.js';

test('the image runs a service with the flags that it is tested and measured with', () => {
  const dockerfile = readFileSync(new URL('../../../Dockerfile', import.meta.url), 'utf8');
  expect(/^ENV NODE_OPTIONS="(.*)"$/m.exec(dockerfile)[1]).toBe(SERVICE_NODE_FLAGS.join(' '));
  for (const pair of Object.entries(SERVICE_ENVIRONMENT)) {
    expect(dockerfile).toContain(`\nENV ${pair.join('=')}\n`);
  }
});
