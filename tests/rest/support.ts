import { once } from 'node:events';
import { connect } from 'node:net';
import { onTestFinished } from 'vitest';
import { startTestApp, type TestApp } from '../support/app.js';
import type { Client } from '../support/client.js';

type Answer = ReturnType<Client['get']>;

export async function outcome(pending: Answer) {
  const answer = await pending;
  const text = await answer.text();
  return [answer.status, text === '' ? null : JSON.parse(text)];
}

export const json = async (pending: Answer) => (await pending).json();

export const dataUrl = (bytes: Buffer) => `data:image/jpeg;base64,${bytes.toString('base64')}`;

/** An app where ann has one post. */
export async function startBoard(...options: Parameters<typeof startTestApp>) {
  const app = await startTestApp(...options);
  const ann = await app.givenUser('ann');
  const bob = await app.givenUser('bob');
  return { app, ann, bob, post: await app.givenPost(ann, { description: 'before' }) };
}

export type Board = Awaited<ReturnType<typeof startBoard>>;

/** A connection to the app, for what `fetch` will not send. */
export async function openSocket(app: TestApp, head: string[]) {
  const { hostname, port, host } = new URL(app.url);
  const socket = connect(Number(port), hostname);
  onTestFinished(() => void socket.destroy());
  await once(socket, 'connect');
  let received = '';
  socket.on('data', (chunk) => (received += chunk.toString()));
  socket.write(`${[...head, `Host: ${host}`].join('\r\n')}\r\n\r\n`);
  return { socket, received: () => received };
}
