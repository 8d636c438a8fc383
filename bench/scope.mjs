/** Runs `work` with a `defer` of its own. What was deferred is undone, last first, however it ends. */
export async function inScope(bench, work) {
  const steps = [];
  try {
    return await work({ ...bench, defer: (step) => steps.push(step) });
  } finally {
    for (const step of steps.toReversed()) {
      await step().catch((error) => console.error(`Could not clean up: ${error.message}`));
    }
  }
}
