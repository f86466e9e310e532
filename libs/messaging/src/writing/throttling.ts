const WINDOW_MS = 500;
/** More calls than this in one window, and the next window's are gathered. */
const BUSY_CALLS = 40;

/**
 * Passes calls on at once while they are few, and once a window while they are many. It paces the
 * relay: every batch that it publishes costs each consumer a transaction for each partition.
 */
export function throttledWhenBusy(action: () => void): () => void {
  let window: NodeJS.Timeout | undefined;
  let [calls, wasBusy, isOwed] = [0, false, false];

  const endWindow = (): void => {
    if (isOwed) action();
    [calls, wasBusy, isOwed] = [0, calls > BUSY_CALLS, false];
    window = wasBusy ? setTimeout(endWindow, WINDOW_MS).unref() : undefined;
  };

  return () => {
    window ??= setTimeout(endWindow, WINDOW_MS).unref();
    if (++calls > BUSY_CALLS || wasBusy) isOwed = true;
    else action();
  };
}
