import { Unavailable } from '../../platform/errors/unavailable.js';
import type { Events, Listener, Notice } from '../../platform/events/events.js';
import { NOBODY, refusal, type Actor } from '../access/actor.js';
import { BAD_TOKEN } from '../accounts/authenticate.js';
import { callerOf } from '../limits/rate-limits.js';
import { oncePer, type Ctx } from '../request/context.js';
import { SharedWork } from './shared-work.js';
import { Turns, type TurnTaker } from './turns.js';
import type { Selection, Subscriber, Watch } from './types.js';
import { MOST_UNSENT_BYTES, UnsentBytes } from './unsent.js';

/** A turn takes as many events as fit in each of these, and at least one. */
const COST_PER_TURN = 2500;
export const BYTES_PER_TURN = 256 * 1024;

const CREDENTIALS_PER_CHECK = 200;

const GAP = 'Some changes may have been missed. Subscribe again, and fetch what you show.';

/** What the subscriptions of one server have in common. */
interface Hub {
  work: SharedWork;
  turns: Turns<Subscription>;
  unsent: UnsentBytes<Subscription>;
}

const hubOf = oncePer((_events: Events): Hub => {
  const work = new SharedWork();
  return { work, turns: new Turns(() => work.clear()), unsent: new UnsentBytes() };
});

/** For a shutdown: once it resolves, no subscription reads the database. */
export function stopDelivery(events: Events): Promise<void> {
  return hubOf(events).turns.stop();
}

/**
 * Collects notices, and sends their messages when its turn comes. It loads at delivery, so the
 * client gets only what it may see by then. It takes no turn while its last messages are unsent.
 */
export class Subscription implements Listener, TurnTaker {
  readonly caller: string;
  /** Resolves when it is over, to the error that the client should be told, if any. */
  readonly ended: Promise<unknown>;
  readonly #ctx: Ctx;
  readonly #hub: Hub;
  readonly #watch: Watch<unknown>;
  readonly #selection: Selection;
  readonly #subscriber: Subscriber;
  #resolveEnded?: (error: unknown) => void;
  /** Never changed in place, since listeners who have heard the same share one list. */
  #backlog: readonly Notice[] = [];
  /** From the start of a turn until its messages have left. */
  #isSending = false;
  #state: 'open' | 'behind' | 'interrupted' | 'ended' = 'open';

  constructor(ctx: Ctx, watch: Watch<unknown>, selection: Selection, subscriber: Subscriber) {
    this.caller = callerOf(ctx);
    this.ended = new Promise((resolve) => (this.#resolveEnded = resolve));
    // Listeners share their answers, so none may be worked out with a share link.
    this.#ctx = { ...ctx, link: undefined };
    this.#hub = hubOf(ctx.events);
    this.#watch = watch;
    this.#selection = selection;
    this.#subscriber = subscriber;
  }

  hear(notices: readonly Notice[]): void {
    if (this.#state !== 'open') return;
    this.#backlog = this.#backlog.length === 0 ? notices : this.#backlog.concat(notices);
    const { maxListenerBacklog } = this.#ctx.config;
    if (this.#backlog.length > maxListenerBacklog) this.#forgetReplaced();
    // Hanging up waits for a turn too, since thousands may fall behind at once.
    if (this.#backlog.length > maxListenerBacklog) this.#state = 'behind';
    if (!this.#isSending || this.#state === 'behind') this.#hub.turns.request(this);
  }

  hearOfGap(): void {
    if (this.#state !== 'open' || this.#watch.survivesGaps) return;
    this.#state = 'interrupted';
    this.#hub.turns.request(this);
  }

  end(error?: unknown): void {
    this.#state = 'ended';
    this.#backlog = [];
    this.#resolveEnded?.(error);
  }

  async takeTurn(): Promise<void> {
    if (this.#state === 'behind') return this.#drop('SHOEBOX_MAX_LISTENER_BACKLOG');
    if (this.#state === 'interrupted') return this.end(new Unavailable(GAP));
    this.#forgetReplaced();
    const [oldest] = this.#backlog;
    if (!oldest) return;
    this.#isSending = true;
    try {
      const messages = await this.#nextMessages(oldest);
      if (this.#state === 'open') void this.#send(messages);
    } catch (error) {
      this.end(error);
    }
  }

  #forgetReplaced(): void {
    if (!this.#watch.latestOnly) return;
    const latest = new Map(this.#backlog.map((notice) => [notice.id, notice]));
    this.#backlog = this.#backlog.filter((notice) => latest.get(notice.id) === notice);
  }

  async #nextMessages(oldest: Notice): Promise<Buffer[]> {
    const { work } = this.#hub;
    work.clearIfStale();
    const { actor, serial, hasEnded } = await this.#currentActor(oldest);
    const most = Math.max(1, Math.floor(COST_PER_TURN / this.#selection.cost));
    const notices = this.#backlog.slice(0, most).filter((notice) => notice.serial <= serial);
    const ctx = { ...this.#ctx, actor, chargedTo: this.caller };
    const found = await work.messages(ctx, this.#watch, this.#selection, notices);
    // Only in place of a message, or the refusal would betray an event that is hidden.
    if (hasEnded && found.some((message) => message !== null)) throw refusal(BAD_TOKEN);

    let bytes = 0;
    const fitting = found.filter((message) => {
      const fits = bytes < BYTES_PER_TURN;
      bytes += message?.length ?? 0;
      return fits;
    });
    // By serial, since a later notice may have replaced some of these meanwhile.
    const done = notices[fitting.length - 1]?.serial ?? 0;
    this.#backlog = this.#backlog.filter((notice) => notice.serial > done);
    return fitting.filter((message) => message !== null);
  }

  /** Who the caller is by now, which holds for the notices up to `serial`. */
  async #currentActor(
    oldest: Notice,
  ): Promise<{ actor: Actor; serial: number; hasEnded: boolean }> {
    const { actor } = this.#ctx;
    if (actor.kind !== 'member') return { actor: NOBODY, serial: Infinity, hasEnded: false };
    const { member, serial } = await this.#hub.work.checkCredential(
      this.#ctx,
      actor.credentialId,
      oldest,
      () => this.#upcomingCredentials(),
    );
    return { actor: member ?? actor, serial, hasEnded: !member };
  }

  #upcomingCredentials(): number[] {
    const ids: number[] = [];
    for (const other of this.#hub.turns.upcoming()) {
      const { actor } = other.#ctx;
      if (actor.kind === 'member' && ids.push(actor.credentialId) === CREDENTIALS_PER_CHECK) break;
    }
    return ids;
  }

  async #send(messages: Buffer[]): Promise<void> {
    const { turns, unsent } = this.#hub;
    if (messages.length > 0) {
      // Before its own bytes count, so that one large message does not get its reader dropped.
      for (const slow of unsent.evict()) slow.#drop(`${MOST_UNSENT_BYTES} unsent bytes in all`);
      unsent.hold(
        this,
        messages.reduce((sum, { length }) => sum + length, 0),
      );
      await this.#subscriber.send(messages);
      unsent.release(this);
    }
    this.#isSending = false;
    if (this.#backlog.length > 0) turns.request(this);
  }

  #drop(limit: string): void {
    this.#ctx.log.info({ topic: this.#watch.topic }, `a slow listener was dropped (${limit})`);
    this.end();
    this.#subscriber.hangUp();
  }
}
