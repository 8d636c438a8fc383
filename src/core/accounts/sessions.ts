import type { Prisma, Transaction } from '../../platform/db/database.js';
import { rowReader } from '../../platform/db/model-sql.js';
import { deleteInSlices } from '../../platform/db/slices.js';
import { limitTo, sql, type Sql } from '../../platform/db/sql.js';
import { authorize } from '../access/actor.js';
import type { Ctx } from '../request/context.js';
import type { Order } from '../paging/cursor.js';
import { NotFound } from '../errors/errors.js';
import { isId } from '../input/fields.js';
import { slowReader } from '../limits/slow-reader.js';
import { openWindow, type Page, type PageRequest } from '../paging/pages.js';
import { BAD_TOKEN } from './authenticate.js';
import { isLive, sessionEnd } from './expiry.js';
import { mayManageAccount } from './policy.js';
import { hashSecret, newToken } from './tokens.js';

export const sessionSelection = {
  id: true,
  userAgent: true,
  created: true,
  lastUsed: true,
} as const satisfies Prisma.CredentialSelect;

export type Session = Prisma.CredentialGetPayload<{ select: typeof sessionSelection }>;

const SESSION = rowReader<Session>('Credential', sessionSelection, 'credentials');

const NEWEST_FIRST: Order<Session> = { name: 'sessions', descending: true, idColumn: sql`id` };

/** Gives the token, which nobody can learn again. */
export async function startSession(
  tx: Transaction,
  userId: number,
  userAgent: string | null,
): Promise<string> {
  const [token, now] = [newToken(), new Date()];
  await tx.run(sql`INSERT INTO credentials (user_id, kind, hash, user_agent, created, last_used)
    VALUES (${userId}, 'session', ${hashSecret(token)}, ${userAgent}, ${now}, ${now})`);
  return token;
}

/** Ends a session whose token its holder has given up, as a browser does for a new cookie. */
export async function discardSession({ db }: Ctx, token: string): Promise<void> {
  await db.writeSql((tx) =>
    tx.run(sql`DELETE FROM credentials WHERE hash = ${hashSecret(token)} AND kind = 'session'`),
  );
}

export async function endSessions(
  tx: Transaction,
  userId: number,
  { except }: { except?: number } = {},
): Promise<void> {
  await tx.models.credential.deleteMany({
    where: { userId, kind: 'session', id: { not: except } },
  });
}

function ownSessions({ actor, config }: Ctx): Sql {
  const { id } = authorize(actor, mayManageAccount(actor));
  return sql`FROM credentials WHERE user_id = ${id} AND kind = 'session' AND ${isLive(config)}`;
}

export async function pageOfSessions(ctx: Ctx, request: PageRequest): Promise<Page<Session>> {
  const sessions = ownSessions(ctx);
  const { where, orderBy, limit, toPage } = openWindow(ctx, NEWEST_FIRST, request);
  const rows = await slowReader(ctx).rows(
    sql`SELECT ${SESSION.columns} ${sessions} AND ${where} ORDER BY ${orderBy} ${limitTo(limit)}`,
  );
  return toPage(rows.map(SESSION.read));
}

/** Null for never. */
export function expiryOf({ config }: Ctx, { created, lastUsed }: Session): Date | null {
  const end = sessionEnd(config, +created, +(lastUsed ?? created));
  return end === Infinity ? null : new Date(end);
}

export async function countSessions(ctx: Ctx): Promise<number> {
  const [row] = await slowReader(ctx).rows<[number]>(
    sql`SELECT CAST(count(*) AS INTEGER) ${ownSessions(ctx)}`,
  );
  return row?.[0] ?? 0;
}

export async function revokeSession(ctx: Ctx, id: number): Promise<void> {
  const { credentialId } = authorize(ctx.actor, mayManageAccount(ctx.actor));
  const ended =
    isId(id) &&
    (await ctx.db.write((tx) => tx.run(sql`DELETE ${ownSessions(ctx)} AND id = ${id}`)));
  if (!ended) throw new NotFound('Session');
  if (id === credentialId) ctx.actor = BAD_TOKEN;
}

export async function revokeOtherSessions(ctx: Ctx): Promise<void> {
  const { id, credentialId } = authorize(ctx.actor, mayManageAccount(ctx.actor));
  const areOthers = sql`user_id = ${id} AND kind = 'session' AND id <> ${credentialId}`;
  await deleteInSlices(ctx.db, 'Credential', areOthers);
}
