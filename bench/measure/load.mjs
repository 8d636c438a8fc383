import { Agent } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { send } from './client.mjs';

/**
 * Each client sends `next()` and waits for the answer, again and again until `isOver()`.
 * Gives the milliseconds of every answer. The first wrong one ends the load with an error.
 */
export async function applyLoad({ signal }, load, isOver) {
  const { server, next, clients, pauseMs, keepAlive = true } = load;
  const agent = new Agent({ keepAlive });
  const times = [];
  const failures = [];
  async function client() {
    do {
      signal.throwIfAborted();
      times.push((await send(server, next(), agent)).ms);
      if (pauseMs) await sleep(pauseMs);
    } while (failures.length === 0 && !isOver());
  }
  await Promise.all(
    Array.from({ length: clients }, () => client().catch((error) => failures.push(error))),
  );
  agent.destroy();
  if (failures.length > 0) throw failures[0];
  return times;
}

export function after(seconds) {
  const end = performance.now() + seconds * 1000;
  return () => performance.now() >= end;
}

/** Keeps `loads` going while `work` runs. Gives its result, and how many answers each load got. */
export async function whileLoaded(bench, loads, work) {
  let isOver = false;
  const ended = (promise) => promise.finally(() => (isOver = true));
  const running = [
    ended(work(() => isOver)),
    ...loads.map((load) => ended(applyLoad(bench, load, () => isOver))),
  ];
  await Promise.allSettled(running);
  const [result, ...times] = await Promise.all(running);
  return { result, answers: times.map(({ length }) => length) };
}
