import { useEffect, useState } from 'preact/hooks';

const POLL_MILLIS = 1000;

export interface Polled<Data> {
  /** The last answer, which stays on the page when the server goes away. */
  readonly data?: Data;
  readonly refusal?: string;
  readonly isOffline?: boolean;
}

async function ask<Data>(path: string): Promise<Polled<Data>> {
  try {
    const response = await fetch(`_page/${path}`);
    return response.ok ? { data: (await response.json()) as Data } : { refusal: await response.text() };
  } catch {
    return { isOffline: true };
  }
}

/** Asks every second while the page can be seen. */
export function usePolled<Data>(path: string): Polled<Data> {
  const [state, setState] = useState<Polled<Data> & { path?: string }>({});
  useEffect(() => {
    let [timer, isCurrent] = [0, true];
    const poll = async (isFirst: boolean): Promise<void> => {
      const answer = isFirst || !document.hidden ? await ask<Data>(path) : undefined;
      if (!isCurrent) return;
      if (answer) setState((before) => ({ path, data: before.path === path ? before.data : undefined, ...answer }));
      timer = window.setTimeout(() => void poll(false), POLL_MILLIS);
    };
    void poll(true);
    return () => {
      isCurrent = false;
      clearTimeout(timer);
    };
  }, [path]);
  return state.path === path ? state : {};
}
