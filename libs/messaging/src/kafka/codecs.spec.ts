import { compressSync } from 'snappy';
import { readSnappy } from './codecs.js';

const parts = ['first block '.repeat(3000), 'second block'];

test('snappy is read as one raw block', async () => {
  expect(String(await readSnappy(compressSync(parts[0])))).toBe(parts[0]);
});

test("snappy is read in the frames of Java's client, and a cut one is an error", async () => {
  const framed = parts.flatMap((part) => {
    const [length, block] = [Buffer.alloc(4), compressSync(part)];
    length.writeUInt32BE(block.length);
    return [length, block];
  });
  const data = Buffer.concat([Buffer.from('82534e41505059000000000100000001', 'hex'), ...framed]);
  expect(String(await readSnappy(data))).toBe(parts.join(''));
  await expect(readSnappy(data.subarray(0, -3))).rejects.toThrow();
});
