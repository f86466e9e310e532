// Lists as parameters in PostgreSQL's binary form, which neither side has to quote or parse.
// The form is that of `array_recv` in src/backend/utils/adt/arrayfuncs.c.

const OIDS = { text: 25, float8: 701 };
/** The dimensions, a flag for nulls, the element's type, the count and the first index. */
const HEADER_BYTES = 20;
const LENGTH_BYTES = 4;
const NULL = -1;

function arrayOf(type: keyof typeof OIDS, count: number, contentBytes: number): Buffer {
  const array = Buffer.allocUnsafe(HEADER_BYTES + count * LENGTH_BYTES + contentBytes);
  [1, 1, OIDS[type], count, 1].forEach((field, index) => array.writeInt32BE(field, 4 * index));
  return array;
}

/** For a parameter of the type `text[]`. */
export function textArray(values: readonly (string | null | undefined)[]): Buffer {
  let bytes = 0;
  for (const value of values) bytes += value == null ? 0 : Buffer.byteLength(value);
  const array = arrayOf('text', values.length, bytes);
  let at = HEADER_BYTES;
  for (const value of values) {
    const length = value == null ? NULL : array.write(value, at + LENGTH_BYTES);
    at = array.writeInt32BE(length, at) + Math.max(0, length);
  }
  return array;
}

/** For a parameter of the type `float8[]`, which holds every number exactly as JavaScript does. */
export function numberArray(values: readonly (number | null)[]): Buffer {
  const array = arrayOf('float8', values.length, 8 * values.length);
  let at = HEADER_BYTES;
  for (const value of values) {
    at = array.writeInt32BE(value === null ? NULL : 8, at);
    if (value !== null) at = array.writeDoubleBE(value, at);
  }
  return array.subarray(0, at);
}
