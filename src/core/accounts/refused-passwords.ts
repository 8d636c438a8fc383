import { open } from 'node:fs/promises';
import type { Config } from '../../platform/config/config.js';

/** Whether the operator's list has it. The file is read as a stream, so it takes no memory to keep. */
export async function isRefusedPassword(config: Config, password: string): Promise<boolean> {
  if (config.refusedPasswords === undefined) return false;
  const wanted = password.toLowerCase();
  const file = await open(config.refusedPasswords);
  try {
    for await (const line of file.readLines()) if (line.toLowerCase() === wanted) return true;
    return false;
  } finally {
    await file.close();
  }
}
