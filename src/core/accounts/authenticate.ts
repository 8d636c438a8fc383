import type { Database, SqlBoolean, SqlTime } from '../../platform/db/database.js';
import { sql, type Sql } from '../../platform/db/sql.js';
import type { Platform } from '../../platform/platform.js';
import { SCOPES, type Anonymous, type Member, type Scope } from '../access/actor.js';
import { oncePer, type Ctx } from '../request/context.js';
import { sharedLookUp } from '../request/shared-look-up.js';
import { DAY_MS } from '../input/time.js';
import { sessionEnd } from './expiry.js';
import { hashSecret } from './tokens.js';

export const BAD_TOKEN: Anonymous = { kind: 'anonymous', badToken: true };

const TOUCH_EVERY_MS = 5 * 60_000;

type Row = [
  hash: string,
  credentialId: number,
  kind: string,
  scopes: string | null,
  created: SqlTime,
  lastUsed: SqlTime | null,
  expires: SqlTime | null,
  userId: number,
  username: string,
  isStaff: SqlBoolean,
];

export function parseScopes(stored: string | null): Scope[] {
  return SCOPES.filter((scope) => stored?.split(',').includes(scope));
}

const beingTouched = oncePer((_db: Database) => new Set<number>());

async function touch({ db, log }: Platform, credentialIds: number[]): Promise<void> {
  const underWay = beingTouched(db);
  const ids = credentialIds.filter((id) => !underWay.has(id));
  if (ids.length === 0) return;
  for (const id of ids) underWay.add(id);
  try {
    await db.writeSql((tx) =>
      tx.run(sql`UPDATE credentials SET last_used = ${new Date()}
        WHERE ${tx.dialect.isOneOf(sql`id`, ids)}`),
    );
  } catch (err) {
    log.warn({ err }, 'the use of a token was not recorded');
  } finally {
    for (const id of ids) underWay.delete(id);
  }
}

function credentialsWhere(isWanted: Sql): Sql {
  return sql`SELECT c.hash, c.id, c.kind, c.scopes, c.created, c.last_used, c.expires,
      u.id, u.username, u.is_staff
    FROM credentials c JOIN users u ON u.id = c.user_id
    WHERE ${isWanted} AND u.is_active`;
}

const lookUp = sharedLookUp<Row>(({ db }, _grant, hashes) =>
  credentialsWhere(db.dialect.isOneOfKeys(sql`c.hash`, hashes)),
);

/** The holders of those credentials that are still valid. It records their use. */
async function holdersOf(platform: Platform, rows: Row[]): Promise<Member[]> {
  const { config } = platform;
  const now = Date.now();
  const touchEveryMs = Math.min(TOUCH_EVERY_MS, (config.tokenIdleDays * DAY_MS) / 10 || Infinity);
  const members: Member[] = [];
  const toTouch: number[] = [];
  let isFirstUse = false;
  for (const row of rows) {
    const [, credentialId, kind, scopes, created, lastUsed, expires, id, username, isStaff] = row;
    const isSession = kind === 'session';
    const end = isSession
      ? sessionEnd(config, created, lastUsed ?? created)
      : (expires ?? Infinity);
    if (end <= now) continue;
    isFirstUse ||= lastUsed === null;
    // The last use is in the future if the clock was ahead then.
    if (lastUsed === null || Math.abs(now - lastUsed) > touchEveryMs) toTouch.push(credentialId);
    members.push({
      kind: 'member',
      id,
      username,
      isStaff: Boolean(isStaff),
      credentialId,
      scopes: isSession ? null : parseScopes(scopes),
    });
  }
  if (isFirstUse) await touch(platform, toTouch);
  else if (toTouch.length > 0) void touch(platform, toTouch);
  return members;
}

/** Finds whose token or API key this is. Nothing is cached, so a revoked one stops at once. */
export async function authenticate(platform: Platform, token: string): Promise<Member | null> {
  const row = await lookUp(platform, null, hashSecret(token));
  const [member] = row ? await holdersOf(platform, [row]) : [];
  return member ?? null;
}

/** Leaves out the credentials that have ended or expired. */
export async function membersByCredential(
  platform: Platform,
  credentialIds: number[],
): Promise<Map<number, Member>> {
  const { db } = platform;
  const rows = await db.rows<Row>(credentialsWhere(db.dialect.isOneOf(sql`c.id`, credentialIds)));
  const members = await holdersOf(platform, rows);
  return new Map(members.map((member) => [member.credentialId, member]));
}

/** For work that outlasts its request: whether the caller's token has ended or expired since. */
export async function hasLostAccess(ctx: Ctx): Promise<boolean> {
  const { actor } = ctx;
  return (
    actor.kind === 'member' && (await membersByCredential(ctx, [actor.credentialId])).size === 0
  );
}

/** Lets the rest of a request run in the session that it has just started. */
export async function actAs(ctx: Ctx, token: string): Promise<void> {
  ctx.actor = (await authenticate(ctx, token)) ?? BAD_TOKEN;
}
