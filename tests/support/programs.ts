import { describe, test } from 'vitest';
import { findProgram } from './find-program.js';

export { findProgram };

/** A suite that needs other programs. Without them it is skipped by name, or in CI fails. */
export function describeWith(programs: string[], name: string, suite: () => void) {
  const missing = programs.filter((program) => !findProgram(program)).join(', ');
  if (!missing) return describe(name, suite);
  if (process.env.CI) {
    return test(name, () => {
      throw new Error(`This suite needs ${missing}.`);
    });
  }
  process.stderr.write(`SKIPPED: "${name}" needs ${missing} on the PATH\n`);
  return describe.skip(name, suite);
}
