import { once } from 'node:events';
import { connect } from 'node:net';
import { expect, onTestFinished } from 'vitest';
import type { TestApp } from '../support/app.js';

/** A bare connection, for clients that `fetch` is too well-behaved to play. */
export async function openSocket(url: string, firstBytes = '') {
  const socket = connect(Number(new URL(url).port), '127.0.0.1');
  onTestFinished(() => void socket.destroy());
  let received = '';
  socket.setEncoding('latin1').on('data', (text: string) => (received += text));
  /** Resolves to all that the server sent. */
  const closed = new Promise<string>((resolve) => {
    socket.on('error', () => {}).on('close', () => resolve(received));
  });
  await once(socket, 'connect');
  socket.write(firstBytes);
  return { socket, closed, received: () => received };
}

/** A GraphQL request that the server has taken up, and whose body is still to come. */
export async function startRequest(url: string, query: string, token = '') {
  const body = JSON.stringify({ query });
  const headers = [
    'POST /graphql HTTP/1.1',
    'Host: localhost',
    `Authorization: Token ${token}`,
    'Content-Type: application/json',
    `Content-Length: ${body.length}`,
    'Expect: 100-continue',
  ];
  const connection = await openSocket(url, `${headers.join('\r\n')}\r\n\r\n`);
  await expect.poll(connection.received, { interval: 5 }).toContain('100 Continue');
  return { ...connection, finish: () => void connection.socket.write(body) };
}

export const NEW_POSTS = 'subscription { postPublished { description } }';

export function subscriptionRequest(query = NEW_POSTS) {
  const path = `/graphql?query=${encodeURIComponent(query)}`;
  return `GET ${path} HTTP/1.1\r\nHost: localhost\r\nAccept: text/event-stream\r\n\r\n`;
}

/** Resolves once the server listens for this subscription. */
export async function subscribe({ url, platform }: TestApp, query = NEW_POSTS) {
  const before = platform.events.listenerCount();
  const connection = await openSocket(url, subscriptionRequest(query));
  await expect.poll(platform.events.listenerCount, { interval: 5 }).toBe(before + 1);
  return connection;
}

export async function readiness({ anonymous }: TestApp) {
  const response = await anonymous.get('/readyz');
  return { code: response.status, ...(await response.json()) };
}
