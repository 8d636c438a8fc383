import { once } from 'node:events';
import { request, type IncomingMessage } from 'node:http';
import { onTestFinished } from 'vitest';
import type { TestApp } from '../support/app.js';
import type { Headers } from '../support/client.js';

/** A POST whose body the test writes bit by bit, and whose answer it reads only when it likes. */
export function openRequest(app: TestApp, headers: Headers, path = '/graphql') {
  const outgoing = request(app.url + path, { method: 'POST', headers, agent: false });
  onTestFinished(() => void outgoing.destroy());
  outgoing.on('error', () => {});
  const answer = once(outgoing, 'response').then(([incoming]) => incoming as IncomingMessage);
  answer.catch(() => {});
  return { outgoing, answer };
}
