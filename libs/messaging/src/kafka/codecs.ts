// kafkajs reads only gzip, and a batch that it cannot read stops its partition for good. Other
// producers write snappy, lz4 and zstd. Doorstep itself writes none of these.
import { promisify } from 'node:util';
import zlib from 'node:zlib';
import kafkajs from 'kafkajs';
import { decompressFrame } from 'lz4-napi';
import { uncompress } from 'snappy';

const XERIAL_MAGIC = Buffer.from('\x82SNAPPY\0', 'latin1');
/** The magic, and two versions of four bytes each. */
const XERIAL_HEADER_BYTES = 16;

async function readSnappyBlock(block: Buffer): Promise<Buffer> {
  const bytes = await uncompress(block, { asBuffer: true });
  return typeof bytes === 'string' ? Buffer.from(bytes) : bytes;
}

/** librdkafka writes one raw block. Java's client writes a header, then blocks with their lengths. */
export async function readSnappy(data: Buffer): Promise<Buffer> {
  if (!data.subarray(0, XERIAL_MAGIC.length).equals(XERIAL_MAGIC)) return readSnappyBlock(data);
  const blocks: Buffer[] = [];
  for (let at = XERIAL_HEADER_BYTES; at < data.length;) {
    const end = at + 4 + data.readUInt32BE(at);
    blocks.push(await readSnappyBlock(data.subarray(at + 4, end)));
    at = end;
  }
  return Buffer.concat(blocks);
}

function readZstd(data: Buffer): Promise<Buffer> {
  if ('zstdDecompress' in zlib) return promisify(zlib.zstdDecompress)(data);
  throw new Error('Reading a zstd batch needs Node 22.15 or later');
}

export function registerCodecs(): void {
  const { CompressionCodecs: codecs, CompressionTypes: types } = kafkajs;
  codecs[types.Snappy] = () => ({ decompress: readSnappy });
  codecs[types.LZ4] = () => ({ decompress: (data: Buffer) => decompressFrame(data) });
  codecs[types.ZSTD] = () => ({ decompress: readZstd });
}
