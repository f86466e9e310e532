// Runs the manual's examples as they are written, and compares each with the answer shown below it.
import { readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { ok, waitFor } from '@doorstep/testing';
import { LocalStack } from '../local-stack.js';
import { openShell } from './shell.js';

const root = fileURLToPath(new URL('../../../..', import.meta.url));
const read = (page) => readFileSync(join(root, 'docs', page), 'utf8');
const openingOf = (page) => read(page).split(/^## /m)[0];

/** Each `sh` or `js` block, with the `json` or `text` block that directly follows it. */
function examplesIn(markdown) {
  const example = /^```(sh|js)\n(.*?)^```\n(?:\n```(json|text)\n(.*?)^```)?/gms;
  return [...markdown.matchAll(example)].map(([, language, code, format, answer]) => ({
    commands: language === 'js' ? `node --input-type=module <<'EOF'\n${code}EOF\n` : code,
    format,
    answer,
  }));
}

/** In an answer, "…" is any text, and the width of a gap does not count. */
const patternOf = (text) =>
  text
    .replace(/[\\^$.*+?()[\]{}|]/g, '\\$&')
    .replace(/ +/g, ' +')
    .replaceAll('…', '.+');

function expectAnswer(output, { format, answer }) {
  if (format === 'json') {
    const withPatterns = (_, value) =>
      typeof value === 'string' && value.includes('…')
        ? expect.stringMatching(new RegExp(`^${patternOf(value)}$`, 's'))
        : value;
    expect(JSON.parse(output)).toMatchObject(JSON.parse(answer, withPatterns));
  } else if (format === 'text') {
    expect(output).toMatch(new RegExp(answer.trim().split('\n').map(patternOf).join('[^]*')));
  }
}

const isPlainRead = (commands) => /^curl /.test(commands) && !/ (-d|-X|--data\S*) /.test(commands);

async function follow(examples) {
  expect(examples.some(({ answer }) => answer)).toBe(true);
  for (const example of examples) {
    const attempt = async () => expectAnswer(await shell.run(example.commands), example);
    // A read may be ahead of the event that it waits for, and a reader would ask again.
    if (isPlainRead(example.commands)) {
      await waitFor(example.commands, () => attempt().then(() => true), { timeoutMs: 30_000 });
    } else await attempt();
  }
}

let stack, shell;
beforeAll(async () => {
  stack = await new LocalStack().start([]);
  // The scratch folder looks like a clone in which `npm start` is running.
  symlinkSync(stack.data, join(stack.scratch, '.doorstep'));
  for (const name of ['node_modules', 'apps']) {
    symlinkSync(join(root, name), join(stack.scratch, name));
  }
  writeFileSync(join(stack.scratch, 'package.json'), '{}');
});
afterAll(() => stack.remove());

beforeEach(() => {
  shell = openShell(stack.scratch);
});
afterEach(() => shell.close());

const [setVariables, ...steps] = examplesIn(read('quick-start.md'));

test('the quick start takes an order to a receipt that the chain confirms', async () => {
  await follow([setVariables, ...steps]);

  const receipt = JSON.parse(readFileSync(join(stack.scratch, 'receipt.json'), 'utf8'));
  const { data } = await ok(stack.api().get('/delivery-orders?order_id=A-1001'));
  expect(data).toMatchObject([{ status: 'delivered', proof_event_id: receipt.record.event_id }]);
  const { output } = await stack.verify(receipt, [...stack.chainFlags, '--json']);
  expect(JSON.parse(output)).toMatchObject({
    valid: true,
    chain_checked: true,
    signed_by_driver: { order_id: 'A-1001', customer_id: 'casey' },
    warnings: [],
  });
});

const pages = readdirSync(join(root, 'docs')).filter(
  (name) => name.endsWith('.md') && openingOf(name).includes('quick-start.md#1-start-doorstep'),
);

test.each(pages)("%s opens with an example that needs only the quick start's variables", (page) =>
  follow([setVariables, ...examplesIn(openingOf(page))]),
);
