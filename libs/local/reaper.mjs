// Outlives the process that started it just long enough to stop that process's children, however
// it died. Reads "PID SIGNAL" to watch a child, and "PID" alone to forget it.
import { createInterface } from 'node:readline';
import { setTimeout } from 'node:timers/promises';

const children = new Map();
for await (const line of createInterface({ input: process.stdin })) {
  const [pid, signal] = line.split(' ');
  if (signal) children.set(Number(pid), signal);
  else children.delete(Number(pid));
}

function signalAll(pick) {
  for (const [pid, signal] of children) {
    try {
      process.kill(pid, pick(signal));
    } catch {
      children.delete(pid);
    }
  }
}

signalAll((signal) => signal);
for (let waited = 0; waited < 10_000 && children.size > 0; waited += 100) {
  await setTimeout(100);
  signalAll(() => 0);
}
signalAll(() => 'SIGKILL');
