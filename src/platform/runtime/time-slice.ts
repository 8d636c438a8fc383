import { setImmediate } from 'node:timers/promises';

/** How long a series of small steps keeps the event loop before it lets others go. */
export const SLICE_MS = 4;

/** Gives a function to call between steps. It returns a promise to wait for once a slice is used up. */
export function timeSlices(): () => Promise<void> | undefined {
  let end = performance.now() + SLICE_MS;
  let pause: Promise<void> | undefined;
  const startNext = (): void => {
    pause = undefined;
    end = performance.now() + SLICE_MS;
  };
  return () => (performance.now() < end ? undefined : (pause ??= setImmediate().then(startNext)));
}
