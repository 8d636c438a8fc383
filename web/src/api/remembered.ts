// State that stays with a history entry, so that going back finds a page as it was left.
import { useEffect, useState } from 'preact/hooks';

const remembered = new Map<string, unknown>();

/** Call this after a change to posts, or to who may see them. */
export function forgetLists(): void {
  remembered.clear();
}

function historyEntry(): number {
  if (typeof history.state !== 'number') history.replaceState(Math.random(), '');
  return history.state;
}

/** Like `useState`. The name tells apart the states of one page. */
export function useRemembered<Value>(
  name: string,
  initial: Value,
): [Value, (value: Value) => void] {
  const [key] = useState(() => `${historyEntry()} ${name}`);
  // oxlint-disable-next-line typescript/no-unsafe-type-assertion -- a name always holds one type
  const [value, setValue] = useState((remembered.get(key) as Value | undefined) ?? initial);
  useEffect(() => void remembered.set(key, value), [value]);
  return [value, setValue];
}
