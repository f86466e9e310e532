import { accept, type Decision, refuse } from '@doorstep/kernel';

export const MAX_EVIDENCE_BYTES = 5 * 1024 * 1024;

/** No SVG, which can hold script. */
const STARTS: Readonly<Record<string, RegExp>> = {
  'image/jpeg': /^ffd8ff/,
  'image/png': /^89504e470d0a1a0a/,
  'image/webp': /^52494646.{8}57454250/,
};

export const IMAGE_TYPES = Object.keys(STARTS);

/** The media type that the bytes themselves show, whatever the upload claims. */
export function checkImage(
  bytes: Uint8Array,
): Decision<string, 'evidence.too_large' | 'evidence.not_an_image'> {
  if (bytes.length > MAX_EVIDENCE_BYTES)
    return refuse('evidence.too_large', { limit: MAX_EVIDENCE_BYTES });
  const start = Array.from(bytes.subarray(0, 12), (byte) =>
    byte.toString(16).padStart(2, '0'),
  ).join('');
  const type = IMAGE_TYPES.find((each) => STARTS[each]?.test(start));
  return type ? accept(type) : refuse('evidence.not_an_image');
}
