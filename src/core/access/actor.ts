import { Forbidden, Unauthenticated } from '../errors/errors.js';

export const SCOPES = ['READ', 'POST', 'COMMENT'] as const;
export type Scope = (typeof SCOPES)[number];

export interface Member {
  kind: 'member';
  id: number;
  username: string;
  isStaff: boolean;
  /** The token or API key that the request came with. */
  credentialId: number;
  /** What an API key may do. Null for a login, which may do all that its user may. */
  scopes: readonly Scope[] | null;
}

export interface Anonymous {
  kind: 'anonymous';
  /** A token came, but it is unknown, expired or revoked. */
  badToken: boolean;
}

export type Actor = Member | Anonymous;

export const NOBODY: Anonymous = { kind: 'anonymous', badToken: false };

/** Stands for a member in a read that none of their requests has caused. The id 0 owns nothing. */
export function standIn(id: number, scopes: Member['scopes']): Member {
  return { kind: 'member', id, username: '', isStaff: false, credentialId: 0, scopes };
}

/** Whether the actor is logged in, or holds a key with this scope. */
export function hasScope(actor: Actor, scope: Scope): actor is Member {
  return actor.kind === 'member' && (actor.scopes?.includes(scope) ?? true);
}

/** Whether the actor sees what is theirs alone: drafts, the bin, and what is not public. */
export function seesOwn(actor: Actor): actor is Member {
  return (
    actor.kind === 'member' && (['READ', 'POST'] as const).some((scope) => hasScope(actor, scope))
  );
}

/** Whether the actor came by a login, not by an API key. */
export function isLoggedIn(actor: Actor): actor is Member {
  return actor.kind === 'member' && actor.scopes === null;
}

/** A key never carries its owner's staff powers. */
export function isModerator(actor: Actor): actor is Member {
  return isLoggedIn(actor) && actor.isStaff;
}

/** The error for an actor whom a policy has turned down. */
export function refusal(actor: Actor): Unauthenticated | Forbidden {
  if (actor.kind === 'member') return new Forbidden();
  return new Unauthenticated(actor.badToken ? 'Invalid token.' : undefined);
}

/** Returns the member whom a policy has let through, and throws for anyone else. */
export function authorize(actor: Actor, allowed: boolean): Member {
  if (!allowed || actor.kind !== 'member') throw refusal(actor);
  return actor;
}
