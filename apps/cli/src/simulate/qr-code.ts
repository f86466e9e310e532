import { Unreadable } from '@doorstep/kernel';
import { PNG } from 'pngjs';
import { encodeQR } from 'qr';
import { decodeQR } from 'qr/decode.js';

const PNG_SIGNATURE = Buffer.from('\x89PNG', 'latin1');
const MAX_PIXELS = 40_000_000;

export function qrForTerminal(text: string): string {
  return encodeQR(text, 'ascii', { ecc: 'low' });
}

export function qrAsPng(text: string): Buffer {
  const rows = encodeQR(text, 'raw', { scale: 8, border: 4 });
  const image = new PNG({ width: rows.length, height: rows.length });
  rows.flat().forEach((isDark, at) => {
    image.data.writeUInt32BE(isDark ? 0x000000ff : 0xffffffff, at * 4);
  });
  return PNG.sync.write(image);
}

export function scanPng(bytes: Buffer): string {
  if (bytes.length < 24 || !bytes.subarray(0, 4).equals(PNG_SIGNATURE)) {
    throw new Unreadable('is not a PNG image');
  }
  // The header gives the width and height, which decoding would allocate.
  if (bytes.readUInt32BE(16) * bytes.readUInt32BE(20) > MAX_PIXELS) {
    throw new Unreadable('has more than 40 million pixels');
  }
  try {
    const { width, height, data } = PNG.sync.read(bytes);
    return decodeQR({ width, height, data });
  } catch {
    throw new Unreadable('holds no QR code that can be read');
  }
}
