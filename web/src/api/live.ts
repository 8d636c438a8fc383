// Subscriptions, over server-sent events.
import { createClient } from 'graphql-sse';
import { useEffect } from 'preact/hooks';
import type { Operation } from './client.js';
import { csrfHeaders, ENDPOINT } from './transport.js';

const client = createClient({
  url: ENDPOINT,
  headers: csrfHeaders,
  retryAttempts: Infinity,
  retry: (tries) => new Promise((resolve) => setTimeout(resolve, Math.min(2 ** tries, 30) * 1000)),
});

interface Listener<Data> {
  onData: (data: Data) => void;
  /** Called each time the stream opens: the moment to fetch what was missed. */
  onConnect: () => void;
}

/** Returns the function that ends the subscription. */
export function subscribe<Data, Variables extends Record<string, unknown>>(
  operation: Operation<Data, Variables>,
  variables: NoInfer<Variables>,
  { onData, onConnect }: Listener<Data>,
): () => void {
  return client.subscribe<Data>(
    { query: operation.toString(), variables },
    { next: ({ data }) => data && onData(data), error: console.error, complete: () => {} },
    { connected: onConnect },
  );
}

/**
 * Runs `start` while the tab is in view. Over HTTP/1.1 a browser opens six connections to a
 * server, so streams left open in hidden tabs would starve the visible one.
 */
export function useWhileVisible(start: () => () => void, inputs: unknown[]): void {
  useEffect(() => {
    let stop: (() => void) | undefined;
    const follow = (): void => {
      stop?.();
      stop = document.hidden ? undefined : start();
    };
    follow();
    document.addEventListener('visibilitychange', follow);
    return () => {
      document.removeEventListener('visibilitychange', follow);
      stop?.();
    };
  }, inputs);
}
