// The operations of the OpenAPI document, and how to send a sample request to one.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root } from '../tools.js';

export const DOCUMENT = join(root, 'docs/reference/openapi.json');
export const document = JSON.parse(readFileSync(DOCUMENT, 'utf8'));

export const operations = Object.entries(document.paths).flatMap(([template, methods]) =>
  Object.entries(methods).map(([verb, declared]) => ({
    name: `${verb.toUpperCase()} ${template.replace('/api/v1', '')}`,
    method: verb.toUpperCase(),
    template,
    roles: declared['x-roles'],
    statuses: Object.keys(declared.responses).map(Number),
    declared,
  })),
);

/** jDispatch carries its key in the document, and has its own form for every answer. */
export const takesKeyInBody = ({ name }) => name === 'POST /jdispatch';

export function targetOf({ template }, { path, query }) {
  const filled = template.replace(/\{(\w+)\}/g, (_, name) => encodeURIComponent(path[name]));
  return query ? `${filled}?${new URLSearchParams(query)}` : filled;
}

/** A sample's body is JSON, or with a `type` text or bytes, or a function of the key. */
export function bodyOf({ body, type }, key) {
  if (typeof body === 'function') return body(key ?? '');
  return type ? body : JSON.stringify(body);
}

export async function send(url, operation, sample, { key, headers } = {}) {
  const body = bodyOf(sample, key);
  const response = await fetch(url + targetOf(operation, sample), {
    method: operation.method,
    redirect: 'manual',
    body,
    headers: {
      ...(body !== undefined && { 'content-type': sample.type ?? 'application/json' }),
      ...(key && { authorization: `Bearer ${key}` }),
      ...sample.headers,
      ...headers,
    },
  });
  const type = response.headers.get('content-type') ?? '';
  const text = type.startsWith('text/event-stream') ? backlogOf(response) : response.text();
  return { status: response.status, text: await text };
}

/** A stream never ends, but sends a heartbeat once it has caught up. */
async function backlogOf(response) {
  let text = '';
  for await (const chunk of response.body) {
    text += Buffer.from(chunk).toString();
    if (text.includes(': heartbeat')) break;
  }
  return text;
}
