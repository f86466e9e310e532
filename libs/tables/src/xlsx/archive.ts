import { Refused } from '@doorstep/kernel';
import { SaxesParser } from 'saxes';
import yauzl, { type Entry, type ZipFile } from 'yauzl';
import { FileTooLarge, InvalidFile } from '../problems.js';

export const MAX_UNPACKED_BYTES = 50 * 1024 * 1024;
const MAX_PARTS = 2000;
const MAX_DEPTH = 64;

export type Attributes = Readonly<Record<string, string | undefined>>;

/** Elements and attributes come without their namespace prefix, which differs between writers. */
export interface XmlVisitor {
  open?(name: string, attributes: Attributes): void;
  text?(text: string): void;
  close?(name: string): void;
}

const local = (name: string): string => name.slice(name.indexOf(':') + 1);

/** The zip file around a workbook. Only the parts that are asked for are unpacked. */
export class Archive {
  private unpackedBytes = 0;

  private constructor(
    private readonly zip: ZipFile,
    private readonly parts: ReadonlyMap<string, Entry>,
  ) {}

  static open(bytes: Buffer): Promise<Archive> {
    return whole(async () => {
      // yauzl stops a part that unpacks to more than it declares, so declared sizes can be trusted.
      const zip = await yauzl.fromBufferPromise(bytes, { validateEntrySizes: true });
      if (zip.entryCount > MAX_PARTS) throw new FileTooLarge(`it has over ${MAX_PARTS} parts`);
      const parts = new Map<string, Entry>();
      for await (const entry of zip.eachEntry()) parts.set(entry.fileName.toLowerCase(), entry);
      return new Archive(zip, parts);
    });
  }

  has(path: string): boolean {
    return this.parts.has(path.toLowerCase());
  }

  visit(path: string, visitor: XmlVisitor): Promise<void> {
    return whole(async () => {
      const entry = this.parts.get(path.toLowerCase());
      if (!entry) throw new Error(`${path} is missing`);
      this.unpackedBytes += entry.uncompressedSize;
      if (this.unpackedBytes > MAX_UNPACKED_BYTES) {
        throw new FileTooLarge(`it unpacks to more than ${MAX_UNPACKED_BYTES / 2 ** 20} MiB`);
      }
      const parser = parserFor(visitor);
      const stream = await this.zip.openReadStreamPromise(entry);
      const decoder = new TextDecoder('utf-8', { fatal: true });
      for await (const chunk of stream) {
        if (Buffer.isBuffer(chunk)) parser.write(decoder.decode(chunk, { stream: true }));
      }
      parser.close();
    });
  }
}

/** saxes expands no entity that a document declares, and fetches nothing. */
function parserFor(visitor: XmlVisitor): SaxesParser<{ xmlns: false; position: false }> {
  const parser = new SaxesParser({ xmlns: false, position: false });
  let depth = 0;
  parser.on('opentag', ({ name, attributes }) => {
    if (++depth > MAX_DEPTH) throw new Error('nested too deeply');
    for (const key in attributes) {
      if (key.includes(':')) attributes[local(key)] ??= attributes[key] ?? '';
    }
    visitor.open?.(local(name), attributes);
  });
  parser.on('text', (text) => visitor.text?.(text));
  parser.on('cdata', (text) => visitor.text?.(text));
  parser.on('closetag', ({ name }) => {
    depth--;
    visitor.close?.(local(name));
  });
  return parser;
}

async function whole<T>(read: () => Promise<T>): Promise<T> {
  try {
    return await read();
  } catch (error) {
    if (error instanceof Refused) throw error;
    throw new InvalidFile('it is a damaged or incomplete workbook; open it and save it again');
  }
}
