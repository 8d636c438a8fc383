import type { FastifyInstance } from 'fastify';
import { sql } from '../platform/db/sql.js';
import type { Platform } from '../platform/platform.js';

function stateOf(check: Promise<unknown>): Promise<'ok' | 'down'> {
  return check.then(
    () => 'ok',
    () => 'down',
  );
}

export function healthRoutes(app: FastifyInstance, { db, storage }: Platform): void {
  app.get('/healthz', () => ({ status: 'ok' }));
  app.get('/readyz', async (_request, reply) => {
    const [database, files] = await Promise.all([
      stateOf(db.rows(sql`SELECT 1 FROM facts LIMIT 1`)),
      stateOf(storage.ping()),
    ]);
    const isReady = database === 'ok' && files === 'ok';
    reply.code(isReady ? 200 : 503);
    return { status: isReady ? 'ok' : 'down', database, storage: files };
  });
}
