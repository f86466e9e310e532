import { jest } from '@jest/globals';
import { throttledWhenBusy } from './throttling.js';

let done, call;
beforeEach(() => {
  jest.useFakeTimers();
  done = 0;
  call = throttledWhenBusy(() => done++);
});
afterEach(() => jest.useRealTimers());

function callEvery(ms, times) {
  for (let at = 0; at < times; at++) {
    call();
    jest.advanceTimersByTime(ms);
  }
}

test('calls that are few pass at once, for as long as they go on', () => {
  callEvery(20, 100);
  expect(done).toBe(100);
});

test('a flood passes twice a second', () => {
  callEvery(1, 1000);
  const before = done;
  callEvery(1, 1000);
  expect(done - before).toBe(2);
});

test('the last call of a flood is not left waiting, and the next lone one passes at once', () => {
  callEvery(1, 500);
  const before = done;
  call();
  jest.advanceTimersByTime(500);
  expect([done - before, jest.getTimerCount()]).toEqual([1, 0]);
  call();
  expect(done - before).toBe(2);
});
