import { existsSync, readFileSync } from 'node:fs';
import { parseEnv } from 'node:util';
import {
  readConfig,
  unknownVariables,
  type Config,
  type Environment,
} from '../platform/config/config.js';

/** Windows editors put a byte order mark first, and PowerShell's `>` writes UTF-16. */
function readEnvFile(): Environment {
  if (!existsSync('.env')) return {};
  const bytes = readFileSync('.env');
  const encoding = bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-8';
  return { ...parseEnv(new TextDecoder(encoding).decode(bytes)) };
}

/** The environment wins over `.env`, and both win over `defaults`. */
export function configFromEnvironment(defaults?: Environment): Config {
  const env = { ...readEnvFile(), ...process.env };
  for (const name of unknownVariables(env)) {
    console.error(`warning: ${name} is not a setting of Shoebox, and is ignored.`);
  }
  return readConfig(env, defaults);
}
