import type { Logger } from 'pino';
import { accountJobs } from '../core/accounts/jobs.js';
import { photoJobs } from '../core/photos/jobs.js';
import { postJobs } from '../core/posts/jobs.js';
import type { Config } from '../platform/config/config.js';
import { takeServerLock } from '../platform/db/server-lock.js';
import { errorCode } from '../platform/error-code.js';
import { OperatorError } from '../platform/operator-error.js';
import { listeningUrl, openPlatform, type Platform } from '../platform/platform.js';
import { buildApp } from './app.js';

export interface Server {
  url: string;
  platform: Platform;
  /** Finishes the requests and jobs under way, then lets go of everything. */
  close: () => Promise<void>;
}

export async function startServer(config: Config, log?: Logger): Promise<Server> {
  const undo: (() => unknown)[] = [];
  async function close(): Promise<void> {
    for (const step of undo.splice(0).toReversed()) await step();
  }

  try {
    let port = config.port;
    const platform = await openPlatform(config, { log, port: () => port });
    undo.push(platform.close, await takeServerLock(config));
    const app = await buildApp(platform);
    undo.push(() => app.close());
    await app.listen({ port, host: config.host });
    const address = app.server.address();
    if (typeof address === 'object' && address) port = address.port;
    await platform.jobs.start({
      ...accountJobs(platform),
      ...photoJobs(platform),
      ...postJobs(platform),
    });
    return { url: listeningUrl(config.host, port), platform, close };
  } catch (error) {
    await close();
    if (errorCode(error) !== 'EADDRINUSE') throw error;
    throw new OperatorError(`Port ${config.port} is in use. Set PORT to another.`);
  }
}
