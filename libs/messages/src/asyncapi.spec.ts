import { createRequire } from 'node:module';
import { asyncApiDocument } from './asyncapi.js';
import { PUBLISHED_EVENTS } from './catalogue.js';
import { UPSTREAM_EVENTS } from './upstream.js';

const { Parser } = createRequire(import.meta.url)('@asyncapi/parser');

async function parse(document) {
  const parsed = await new Parser().parse(JSON.stringify(document));
  const errors = parsed.diagnostics.filter(({ severity }) => severity === 0);
  return { ...parsed, errors: errors.map(({ message, path }) => `${path.join('/')}: ${message}`) };
}

test("AsyncAPI's own parser accepts the document, and finds every event in it", async () => {
  const { document, errors } = await parse(asyncApiDocument());
  expect(errors).toEqual([]);
  expect(
    document
      .allMessages()
      .map((message) => message.name())
      .sort(),
  ).toEqual([...PUBLISHED_EVENTS, ...UPSTREAM_EVENTS].map(({ type }) => type).sort());
  expect((await parse({ ...asyncApiDocument(), components: {} })).errors).not.toEqual([]);
});
