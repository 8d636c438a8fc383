import type { VNode } from 'preact';
import { mutate } from '../../api/client.js';
import {
  RevokeOtherSessionsDocument,
  RevokeSessionDocument,
  SessionsDocument,
} from '../../api/generated.js';
import { useQuery } from '../../api/use-query.js';
import { Pending } from '../../components/page.js';
import { attempt } from '../../components/toast.js';
import { ago, count } from '../../format.js';

// In this order, since Edge also claims to be Chrome, and Chrome to be Safari.
const BROWSERS = Object.entries({
  Edg: 'Edge',
  Firefox: 'Firefox',
  Chrome: 'Chrome',
  Safari: 'Safari',
});
const SYSTEMS = ['iPhone', 'iPad', 'Android', 'Windows', 'Mac', 'Linux'];

function deviceOf(userAgent: string | null): string {
  if (!userAgent) return 'Unknown client';
  const browser = BROWSERS.find(([mark]) => userAgent.includes(`${mark}/`))?.[1];
  const system = SYSTEMS.find((name) => userAgent.includes(name));
  return browser && system ? `${browser} on ${system}` : userAgent;
}

export function Sessions(): VNode {
  const query = useQuery(SessionsDocument, {});
  if (!query.data?.viewer) return <Pending {...query} />;
  const { nodes, totalCount } = query.data.viewer.sessions;

  async function revoke(id: string): Promise<void> {
    await mutate(RevokeSessionDocument, { input: { id } });
    await query.reload();
  }

  async function revokeOthers(): Promise<void> {
    await mutate(RevokeOtherSessionsDocument, {});
    await query.reload();
  }

  return (
    <>
      <ul class="rows">
        {nodes.map(({ id, current, userAgent, lastUsed }) => (
          <li key={id}>
            <strong>{deviceOf(userAgent)}</strong>
            <small>{current ? 'This browser' : `Last used ${ago(lastUsed)}`}</small>
            {!current && (
              <button class="link" onClick={attempt(() => revoke(id))}>
                Log out
              </button>
            )}
          </li>
        ))}
      </ul>
      {totalCount > 1 && (
        <div class="actions">
          <button class="button" onClick={attempt(revokeOthers)}>
            Log out of {count(totalCount - 1, 'other session')}
          </button>
        </div>
      )}
    </>
  );
}
