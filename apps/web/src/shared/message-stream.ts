import { pause } from '@doorstep/kernel';

const RECONNECT_MS = 5000;

/** Calls `onNews` whenever the stream of messages has some, until `stop`. EventSource sends no key. */
export async function followMessages(
  key: string,
  onNews: () => void,
  stop: AbortSignal,
): Promise<void> {
  const headers = { authorization: `Bearer ${key}`, accept: 'text/event-stream' };
  while (!stop.aborted) {
    try {
      const { body } = await fetch('/api/v1/messages/stream', { headers, signal: stop });
      const reader = body?.pipeThrough(new TextDecoderStream()).getReader();
      for (let chunk = await reader?.read(); chunk?.done === false; chunk = await reader?.read()) {
        if (/^data:/m.test(chunk.value)) onNews();
      }
    } catch {
      // Whoever listens also asks now and then, so a broken stream only delays the news.
    }
    await pause(RECONNECT_MS, stop);
  }
}
