import { once } from 'node:events';
import { Command } from 'commander';
import { DEV_DEFAULTS } from '../platform/config/config.js';
import { configFromEnvironment } from './environment.js';

async function serve({ dev }: { dev?: boolean }): Promise<void> {
  const config = configFromEnvironment(dev ? DEV_DEFAULTS : {});
  const { startServer } = await import('../http/server.js');
  const server = await startServer(config);
  // Listening only once lets a second signal end the process at once.
  const stopAsked = Promise.race([once(process, 'SIGINT'), once(process, 'SIGTERM')]);
  console.log(`Shoebox is listening on ${server.url}
  Gallery    ${server.url}/
  GraphQL    ${server.url}/graphql
  REST docs  ${server.url}/api/docs/`);
  if (config.registration === 'closed') {
    console.log('Registration is closed. Add a user with: shoebox user create NAME');
  }
  await stopAsked;
  await server.close();
}

export function serveCommand(): Command {
  return new Command('serve')
    .description('run the server')
    .option('--dev', 'change the defaults: open registration, readable logs, mail links printed')
    .action(serve);
}
