import { startServer as start } from './http/server.js';
import { readConfig, type Config } from './platform/config/config.js';

export type { Config };

export interface RunningServer {
  /** Where it listens, as in `http://127.0.0.1:8000`. */
  url: string;
  /** Finishes the requests under way, and stops. */
  close: () => Promise<void>;
}

/**
 * Starts a server in this process. It reads no environment: what `config` leaves out has its
 * default. `port: 0` picks a free port.
 */
export async function startServer(config: Partial<Config> = {}): Promise<RunningServer> {
  const given = Object.entries(config).filter(([, value]) => value !== undefined);
  const { url, close } = await start({ ...readConfig({}), ...Object.fromEntries(given) });
  return { url, close };
}
