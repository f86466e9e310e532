import iconv from 'iconv-lite';
import { decode, wideEncodingOf } from './characters.js';
import { CODES, Failure } from './failure.js';
import { Fields } from './fields.js';
import { type Node, parseJsonTree, parseXml } from './tree.js';
import type { Form } from './write.js';

export interface Body {
  readonly bytes: Buffer;
  readonly contentType: string;
}

export interface Header {
  readonly docId: string | null;
  readonly docType: string | null;
  readonly senderId: string | null;
  readonly apiKey: string | null;
  readonly env: string | null;
}

export interface Document {
  readonly isRequest: boolean;
  readonly header: Header;
  /** Throws if there is none. */
  content(): Fields;
}

export function bodyOf(request: {
  body: unknown;
  headers: { 'content-type'?: string | undefined };
}): Body {
  const bytes = Buffer.isBuffer(request.body) ? request.body : Buffer.alloc(0);
  return { bytes, contentType: request.headers['content-type'] ?? '' };
}

/** By the first character. The label decides only for what is neither. */
export function formOf({ bytes, contentType }: Body): Form {
  const first = iconv.decode(bytes.subarray(0, 4096), wideEncodingOf(bytes) ?? 'utf8').trim()[0];
  if (first === '<') return 'xml';
  return first === '{' || first === '[' || /json/i.test(contentType) ? 'json' : 'xml';
}

export function readDocument(body: Body): Document {
  const root = rootOf(body);
  return {
    isRequest: root.name === 'jdispatchrequest',
    header: headerOf(root),
    content() {
      let content = new Fields(root, 'The document').part('DocContent');
      if (!content)
        throw new Failure(CODES.wrongStructure, 'The document: DocContent is required.');
      for (let inner; (inner = content.part('DocContent'));) content = inner;
      return content.called('DocContent');
    },
  };
}

/** For whoever needs only the key. It reads no more of an XML document than that takes. */
export function readHeader(body: Body): Header {
  return headerOf(rootOf(body, 'docheader'));
}

function rootOf(body: Body, until?: string): Node {
  const source = decode(body.bytes, body.contentType);
  if (source === '') throw new Failure(CODES.badRequest, 'The document is empty.');
  const top = formOf(body) === 'xml' ? parseXml(source, until) : parseJsonTree(source);
  const [root, another] = top.children.filter(({ name }) =>
    /^jdispatch(request|response)$/.test(name),
  );
  if (root && !another) return root;
  throw new Failure(
    CODES.wrongStructure,
    'The root must be one jDispatchRequest or jDispatchResponse.',
  );
}

function headerOf(root: Node): Header {
  const frame = new Fields(root, 'The document');
  const header = frame.part('DocHeader')?.called('DocHeader');
  const field = (name: string): string | null => header?.text(name) ?? frame.text(name);
  return {
    docId: field('DocID'),
    docType: field('DocType'),
    senderId: field('SenderID') ?? field('Sender'),
    apiKey: field('apiKey'),
    env: field('env'),
  };
}
