import { useCallback, useEffect, useState } from 'react';

export interface Loaded<T> {
  /** The last value stays while a later load fails. */
  readonly value: T | undefined;
  readonly error: unknown;
  readonly reload: () => void;
}

/** Loads now, again when `load` changes, and every `everyMs` while the page is in sight. */
export function useLoaded<T>(load: () => Promise<T>, everyMs?: number): Loaded<T> {
  const [state, setState] = useState<{ value?: T; error?: unknown }>({});
  const [round, setRound] = useState(0);
  useEffect(() => {
    let isCurrent = true;
    let timer: number | undefined;
    const run = async (): Promise<void> => {
      const next = await load().then(
        (value) => ({ value, error: undefined }),
        (error: unknown) => ({ error }),
      );
      if (!isCurrent) return;
      setState((before) => ({ ...before, ...next }));
      wait();
    };
    const wait = (): void => {
      if (everyMs) timer = setTimeout(() => (document.hidden ? wait() : void run()), everyMs);
    };
    void run();
    return () => {
      isCurrent = false;
      clearTimeout(timer);
    };
  }, [load, everyMs, round]);
  const reload = useCallback(() => setRound((before) => before + 1), []);
  return { value: state.value, error: state.error, reload };
}

export interface Action {
  readonly isBusy: boolean;
  readonly error: unknown;
  readonly run: (work: () => Promise<unknown>) => void;
}

/** What a button sets off: busy while it runs, and with its error afterwards. */
export function useAction(): Action {
  const [state, setState] = useState<{ isBusy: boolean; error: unknown }>({
    isBusy: false,
    error: null,
  });
  const run = useCallback((work: () => Promise<unknown>) => {
    setState({ isBusy: true, error: null });
    work().then(
      () => setState({ isBusy: false, error: null }),
      (error: unknown) => setState({ isBusy: false, error }),
    );
  }, []);
  return { ...state, run };
}
