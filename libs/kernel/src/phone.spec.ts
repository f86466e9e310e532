import { dialable, phoneDigits } from './phone.js';

describe('a typed phone', () => {
  it.each([
    ['+1 (816) 555-0142 ext. 12', null, '+18165550142;ext=12'],
    ['816.555.0142 x12', 'US', '+18165550142;ext=12'],
    ['816-555-0142 #12', 'us', '+18165550142;ext=12'],
    ['(555) 555-0142', 'US', '+15555550142'],
    ['tel:+1-816-555-0142;ext=12', 'GB', '+18165550142;ext=12'],
    ['TEL://8165550142', 'US', '+18165550142'],
    ['\u202a+44 113\u00a0496\u20110000\u202c', 'US', '+441134960000'],
    ['0113 49\u200b6 0000', 'GB', '+441134960000'],
    ['+44 (0)113 496 0000', null, '+441134960000'],
    ['0044 113 496 0000', 'US', '+441134960000'],
    ['0044 113 496 0000', null, '+441134960000'],
    ['011 44 113 496 0000', 'US', '+441134960000'],
    ['٠٥٠١٢٣٤٥٦٧', 'SA', '+966501234567'],
    ['९८७६५ ४३२१०', 'IN', '+919876543210'],
    ['＋８１ ９０－１２３４－５６７８', null, '+819012345678'],
    ['Mobile: 816 555 0142 (after six)', 'US', '+18165550142'],
  ])('%s in %s is dialled as %s', (typed, country, expected) => {
    expect(dialable(typed, country)).toBe(expected);
  });

  it.each([
    ['816 555 0142', null],
    ['816 555 0142', 'ZZ'],
    ['555-0142', 'US'],
    ['ask at the desk', 'US'],
    ['', 'US'],
    [null, 'US'],
  ])('%s in %s cannot be dialled', (typed, country) => {
    expect(dialable(typed, country)).toBeNull();
  });

  it('has the same digits in any script', () => {
    expect(phoneDigits('(८१६) ٥٥٥-０１42')).toBe('8165550142');
  });
});
