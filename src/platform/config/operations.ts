import { z } from 'zod';
import { setting, wholeNumber } from './setting.js';

export const operationsSettings = {
  databaseUrl: setting(
    'DATABASE_URL',
    z
      .string()
      .regex(/^(postgres(ql)?:\/\/|file:.)/, 'must start with postgres:// or file:')
      .optional(),
  ),
  databasePoolSize: setting('SHOEBOX_DATABASE_POOL_SIZE', wholeNumber(2).default(10)),
  databaseTimeoutMs: setting('SHOEBOX_DATABASE_TIMEOUT_MS', wholeNumber(100).default(5000)),
};
