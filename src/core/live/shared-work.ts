// What subscriptions need for an event, worked out once for all that need the same.
import type { Notice } from '../../platform/events/events.js';
import type { Actor, Member } from '../access/actor.js';
import { membersByCredential } from '../accounts/authenticate.js';
import { callerOf } from '../limits/rate-limits.js';
import type { Ctx } from '../request/context.js';
import type { Selection, Watch } from './types.js';

/** Nothing is kept for longer, so that a listener who lags is judged by the rules of the moment. */
const KEEP_MS = 5000;
const MOST_BYTES_KEPT = 32 * 2 ** 20;
/** About what an entry takes beside its message. */
const ENTRY_BYTES = 500;

const EVERYONE = '';

interface Answer {
  message: Buffer;
  /** Whom it may be given to. */
  audience: string;
}

interface CredentialCheck {
  /** It was made after the notices up to this one had come. */
  serial: number;
  members: Promise<Map<number, Member>>;
}

function identityOf(actor: Actor): string {
  return actor.kind === 'member' ? `credential ${actor.credentialId}` : 'visitor';
}

/** Equal for callers who may see the same of what a notice is about. */
function rightsOf(actor: Actor, { ownerId }: Notice): string {
  if (actor.kind !== 'member' || ownerId === undefined || ownerId === actor.id) {
    return identityOf(actor);
  }
  return `${actor.isStaff ? 'staff' : 'member'} ${actor.scopes?.join() ?? 'login'}`;
}

/** A copy of `ctx` that tells whether anything has looked at its actor. */
function observe(ctx: Ctx): { observed: Ctx; wasActorRead: () => boolean } {
  let wasRead = false;
  const observed = new Proxy(ctx, {
    get(target, name): unknown {
      if (name === 'actor') wasRead = true;
      return Reflect.get(target, name);
    },
  });
  return { observed, wasActorRead: () => wasRead };
}

export class SharedWork {
  readonly #checks = new Map<number, CredentialCheck>();
  readonly #items = new Map<string, Promise<unknown>>();
  readonly #answers = new Map<string, Promise<Answer>>();
  #bytes = 0;
  #since: number | undefined;

  clear(): void {
    for (const kept of [this.#checks, this.#items, this.#answers]) kept.clear();
    this.#bytes = 0;
    this.#since = undefined;
  }

  clearIfStale(): void {
    const now = performance.now();
    if (this.#bytes > MOST_BYTES_KEPT || now - (this.#since ?? now) > KEEP_MS) this.clear();
    this.#since ??= now;
  }

  /**
   * Whose the credential was at some time after `notice` had come, if anybody's. One statement also
   * checks the credentials that are `soonNeeded`.
   */
  async checkCredential(
    ctx: Ctx,
    credentialId: number,
    notice: Notice,
    soonNeeded: () => number[],
  ): Promise<{ member: Member | undefined; serial: number }> {
    let check = this.#checks.get(credentialId);
    if (!check || check.serial < notice.serial) {
      const ids = [credentialId, ...soonNeeded()];
      check = { serial: ctx.events.lastSerial(), members: membersByCredential(ctx, ids) };
      for (const id of ids) this.#checks.set(id, check);
    }
    return { member: (await check.members).get(credentialId), serial: check.serial };
  }

  /** The caller's message for each notice, or null where they may not see its subject. */
  messages(
    ctx: Ctx,
    watch: Watch<unknown>,
    selection: Selection,
    notices: Notice[],
  ): Promise<(Buffer | null)[]> {
    const identity = identityOf(ctx.actor);
    const alone = `${identity} ${callerOf(ctx)}`;
    const { observed, wasActorRead } = observe(ctx);
    const render = async (item: unknown): Promise<Answer> => {
      const { message, hasErrors } = await selection.render(observed, item);
      this.#bytes += message.length;
      // An error may come from this caller's limits, and names their request.
      return { message, audience: hasErrors ? alone : wasActorRead() ? identity : EVERYONE };
    };
    // Others wait for what is loaded here, so it must not queue behind this caller, or end with them.
    const client = { ...ctx.client, hasLeft: (): boolean => false };
    const loading = { ...ctx, client, chargedTo: 'subscriptions' };
    return Promise.all(
      notices.map(async (notice) => {
        const view = `${notice.serial} ${rightsOf(ctx.actor, notice)}`;
        const item = await this.#once(this.#items, view, () => watch.load(loading, notice));
        if (item === null) return null;
        const answerFor = (audience: string): Promise<Answer> =>
          this.#once(this.#answers, `${view} ${selection.key} ${audience}`, () => render(item));
        for (const audience of [EVERYONE, identity]) {
          const answer = await answerFor(audience);
          if ([EVERYONE, identity, alone].includes(answer.audience)) return answer.message;
        }
        return (await answerFor(alone)).message;
      }),
    );
  }

  #once<Value>(kept: Map<string, Value>, key: string, make: () => Value): Value {
    let value = kept.get(key);
    if (value === undefined) {
      kept.set(key, (value = make()));
      this.#bytes += ENTRY_BYTES;
    }
    return value;
  }
}
