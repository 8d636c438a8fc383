import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import { mutate } from '../../api/client.js';
import {
  ApiKeysDocument,
  CreateApiKeyDocument,
  RevokeApiKeyDocument,
  type ApiKeyScope,
} from '../../api/generated.js';
import { useQuery } from '../../api/use-query.js';
import { CurrentPassword, Field, Form, type Values } from '../../components/form.js';
import { Pending } from '../../components/page.js';
import { attempt } from '../../components/toast.js';
import { ago, day } from '../../format.js';

const SCOPES: ApiKeyScope[] = ['READ', 'POST', 'COMMENT'];

export function ApiKeys(): VNode {
  const query = useQuery(ApiKeysDocument, {});
  const [newKey, setNewKey] = useState<string | null>(null);
  if (!query.data?.viewer) return <Pending {...query} />;

  async function create({ text, has, reset }: Values): Promise<void> {
    const lastDay = text('expires');
    const input = {
      name: text('name'),
      password: text('password'),
      scopes: SCOPES.filter(has),
      expires: lastDay ? new Date(`${lastDay}T23:59:59`).toISOString() : null,
    };
    setNewKey((await mutate(CreateApiKeyDocument, { input })).key);
    reset();
    await query.reload();
  }

  async function revoke(id: string): Promise<void> {
    await mutate(RevokeApiKeyDocument, { input: { id } });
    setNewKey(null);
    await query.reload();
  }

  return (
    <>
      <ul class="rows">
        {query.data.viewer.apiKeys.map(({ id, name, scopes, lastUsed, expires }) => (
          <li key={id}>
            <strong>{name}</strong>
            <small>
              May {scopes.join(', ').toLowerCase()} ·{' '}
              {lastUsed ? `Used ${ago(lastUsed)}` : 'Never used'}
              {expires && ` · Until ${day(expires)}`}
            </small>
            <button class="link" onClick={attempt(() => revoke(id))}>
              Revoke
            </button>
          </li>
        ))}
      </ul>
      {newKey && (
        <>
          <p role="alert">Copy your new key now. It is not shown again.</p>
          <pre class="secret">{newKey}</pre>
        </>
      )}
      <Form action={create}>
        <div class="field-pair">
          <Field name="name" label="Name" autocomplete="off" required />
          <Field name="expires" label="Last day, if any" type="date" />
        </div>
        <fieldset class="choices">
          <legend>The key may</legend>
          {SCOPES.map((scope) => (
            <label key={scope}>
              <input type="checkbox" name={scope} defaultChecked={scope === 'READ'} />
              {scope.toLowerCase()}
            </label>
          ))}
        </fieldset>
        <CurrentPassword />
        <div class="actions">
          <button class="button">Create key</button>
        </div>
      </Form>
    </>
  );
}
