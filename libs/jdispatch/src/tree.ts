// XML and JSON are read into one tree, so that nothing after this can tell them apart.
import { isRecord, MAX_JSON_DEPTH, messageOf, parseJson, Unreadable } from '@doorstep/kernel';
import { SaxesParser } from 'saxes';
import { CODES, Failure } from './failure.js';
import { causeOf, type OpenTag } from './xml-errors.js';

const MAX_DEPTH = MAX_JSON_DEPTH;
const MAX_NODES = 500_000;

/** An element, an attribute or a member. Its name is in lower case, with no prefix. */
export interface Node {
  readonly name: string;
  text: string;
  readonly children: Node[];
}

function nodeOf(name: string, text = ''): Node {
  // "@" is how converters write an attribute in JSON.
  return {
    name: name
      .slice(name.indexOf(':') + 1)
      .replace(/^@/, '')
      .toLowerCase(),
    text,
    children: [],
  };
}

function counter(limit: number): () => void {
  let count = 0;
  return () => {
    if (++count <= limit) return;
    const message = `The document has more than ${MAX_NODES} fields. Send it in parts.`;
    throw new Failure(CODES.tooLarge, message);
  };
}

class StopParsing extends Error {}

/** It reads no further than the end of the root's child `until`, if that is given. */
export function parseXml(source: string, until?: string): Node {
  const [top, count, parser] = [nodeOf(''), counter(MAX_NODES), new SaxesParser()];
  const lead = source.length - source.trimStart().length;
  const open = [top];
  const tags: OpenTag[] = [];
  let closed: OpenTag | undefined;
  const current = (): Node => open.at(-1) ?? top;
  const addText = (text: string): void => void (current().text += text);
  parser.on('doctype', () => {
    throw new Failure(CODES.badRequest, 'A DOCTYPE is not allowed.');
  });
  parser.on('opentagstart', ({ name }) => {
    count();
    const node = nodeOf(name);
    current().children.push(node);
    tags.push({ name, at: lead + parser.position });
    if (open.push(node) > MAX_DEPTH + 1) {
      throw new Failure(
        CODES.badRequest,
        `The document is nested deeper than ${MAX_DEPTH} levels.`,
      );
    }
  });
  parser.on('attribute', ({ name, value }) => {
    count();
    if (!/^(xml|xsi:)/.test(name)) current().children.push(nodeOf(name, value));
  });
  parser.on('text', addText);
  parser.on('cdata', addText);
  parser.on('closetag', () => {
    closed = tags.pop();
    if (open.pop()?.name === until && open.length === 2) throw new StopParsing();
  });
  try {
    parser.write(source.slice(lead)).close();
  } catch (error) {
    if (error instanceof Failure) throw error;
    if (error instanceof StopParsing) return top;
    const stop = { message: messageOf(error), at: lead + parser.position };
    const cause = causeOf(source, stop, { closed, open: tags.at(-1) });
    throw new Failure(CODES.badRequest, `The document is not valid XML: ${cause.toWellFormed()}`);
  }
  return top;
}

// The closing quote is optional, or each quote in an open string would start another scan.
const TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"?|-?\d[\w.+-]*|,/g;

/** Numbers are kept as they were written: an id such as 1E5 and a long amount both survive. */
export function parseJsonTree(source: string): Node {
  const [count, countValue] = [counter(MAX_NODES), counter(2 * MAX_NODES)];
  const pieces: string[] = [];
  let copied = 0;
  try {
    for (const { 0: token, index } of source.matchAll(TOKEN)) {
      (token === ',' ? count : countValue)();
      if (token === ',' || token.startsWith('"')) continue;
      pieces.push(source.slice(copied, index), `"${token}"`);
      copied = index + token.length;
    }
    return fromJson('', parseJson(pieces.join('') + source.slice(copied)));
  } catch (error) {
    // Millions of escapes in one string are more than the pattern's stack holds.
    if (error instanceof RangeError) throw new Failure(CODES.tooLarge, 'A value is too long.');
    if (!(error instanceof Unreadable)) throw error;
    const cause = error.message.replace(/ column \d+/, '');
    throw new Failure(CODES.badRequest, `The document ${cause}.`);
  }
}

function fromJson(name: string, value: unknown): Node {
  const node = nodeOf(
    name,
    typeof value === 'string' || typeof value === 'boolean' ? `${value}` : '',
  );
  if (!isRecord(value)) return node;
  for (const [key, member] of Object.entries(value)) {
    for (const each of [member].flat(MAX_DEPTH)) node.children.push(fromJson(key, each));
  }
  return node;
}
