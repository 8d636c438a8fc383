import { connect } from 'node:net';
import { text } from 'node:stream/consumers';

const BYTES = 1_000_000;

/** Written by hand, since Node's own client would be slower than the server. */
export async function inSingleBytes({ defer }, { port }) {
  const socket = connect(port, '127.0.0.1');
  defer(async () => socket.destroy());
  const query = '{"query":"{ __typename }"}';
  socket.write(
    'POST /graphql HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\n' +
      'Content-Type: application/json\r\nTransfer-Encoding: chunked\r\n\r\n' +
      '1\r\n \r\n'.repeat(BYTES - query.length) +
      `${query.length.toString(16)}\r\n${query}\r\n0\r\n\r\n`,
  );
  const answer = await text(socket);
  if (answer.includes('"__typename":"Query"')) return 'answered';
  throw new Error(answer);
}
