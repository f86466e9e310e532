import fc from 'fast-check';
import { decodeDoorCode, encodeDoorCode, formatDoorCode, parseDoorCode } from './door-code.js';

test('the layout is fixed: version, flags, session and token', () => {
  const code = {
    sessionId: '00010203-0405-0607-0809-0a0b0c0d0e0f',
    token: 'ff'.repeat(16),
    evidenceConsent: true,
  };
  expect(Buffer.from(encodeDoorCode(code)).toString('hex')).toBe(
    `0101000102030405060708090a0b0c0d0e0f${code.token}`,
  );
  expect(formatDoorCode(code)).toMatch(/^DOORSTEP:[0-9A-Z]{55}$/);
});

test('any code comes back from its bytes and from its text, in any case', () => {
  const hex = (length) =>
    fc
      .uint8Array({ minLength: length, maxLength: length })
      .map((bytes) => Buffer.from(bytes).toString('hex'));
  const codes = fc.record({
    sessionId: fc.uuid(),
    token: fc.oneof(hex(16), hex(32)),
    evidenceConsent: fc.boolean(),
  });
  fc.assert(
    fc.property(codes, (code) => {
      expect(decodeDoorCode(encodeDoorCode(code))).toEqual(code);
      expect(parseDoorCode(` ${formatDoorCode(code).toLowerCase()}\n`)).toEqual(code);
    }),
    { seed: 9 },
  );
});
