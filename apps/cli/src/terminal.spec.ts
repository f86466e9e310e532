import { displayValue } from './terminal.js';

test('a direction mark in an older receipt is shown, and reorders nothing', () => {
  expect(displayValue('A-7\u202e')).toBe('"A-7\\u202e"');
});
