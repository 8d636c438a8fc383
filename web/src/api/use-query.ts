import { useEffect, useMemo, useState } from 'preact/hooks';
import { messageOf, request, type Operation } from './client.js';

export interface Query<Data> {
  /** Undefined until the first answer. It stays through a reload, also one that fails. */
  data?: Data;
  error?: string;
  reload: () => Promise<void>;
  /** Takes newer data than the query's own, such as a mutation's result. */
  replace: (data: Data) => void;
}

interface State<Data> extends Pick<Query<Data>, 'data' | 'error'> {
  /** Answers can overtake each other: only that of the latest turn counts. */
  turn: number;
}

export function useQuery<Data, Variables>(
  operation: Operation<Data, Variables>,
  variables: NoInfer<Variables>,
): Query<Data> {
  const key = JSON.stringify(variables);
  // Each set of variables has its own state, so a late answer cannot land on another page's.
  const state = useMemo<State<Data>>(() => ({ turn: 0 }), [key]);
  const [, redraw] = useState({});

  function replace(data: Data): void {
    Object.assign(state, { data, error: undefined, turn: state.turn + 1 });
    redraw({});
  }

  async function reload(): Promise<void> {
    const turn = ++state.turn;
    try {
      const data = await request(operation, variables);
      if (turn === state.turn) replace(data);
    } catch (error) {
      if (turn === state.turn) state.error = messageOf(error);
      redraw({});
    }
  }

  useEffect(() => void reload(), [key]);
  return { data: state.data, error: state.error, reload, replace };
}
