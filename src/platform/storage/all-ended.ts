/** Like `Promise.all`, but tells of a failure only once all have ended: no file lands after it. */
export async function allEnded(writes: Promise<void>[]): Promise<void> {
  await Promise.allSettled(writes);
  await Promise.all(writes);
}
