// The tests' helpers are TypeScript, which Node 20 cannot import by itself.
import { createJiti } from 'jiti';

const jiti = createJiti(import.meta.url);

export const { findProgram } = await jiti.import('../../tests/support/find-program.ts');
export const { freePort, startPostgres } = await jiti.import('../../tests/support/postgres.ts');
