// A TCP proxy to put between a server and one of its parts, and then break.
import { once } from 'node:events';
import { connect, createServer, type AddressInfo, type Socket } from 'node:net';
import { onTestFinished } from 'vitest';

export type Outage = 'is gone' | 'hangs';
export const OUTAGES: Outage[] = ['is gone', 'hangs'];

export async function startProxy(targetUrl: string) {
  const target = new URL(targetUrl);
  const sockets = new Set<Socket>();
  let outage: Outage | undefined;

  function track(socket: Socket) {
    sockets.add(socket);
    return socket.on('error', () => {}).on('close', () => sockets.delete(socket));
  }

  const server = createServer({ allowHalfOpen: true, noDelay: true }, (near) => {
    track(near);
    if (outage === 'is gone') near.destroy();
    if (outage) return;
    const far = connect({ port: Number(target.port), host: target.hostname, noDelay: true });
    near.pipe(track(far)).pipe(near);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });

  return {
    url: targetUrl.replace(target.host, `127.0.0.1:${(server.address() as AddressInfo).port}`),
    fail(how: Outage) {
      outage = how;
      for (const socket of sockets) {
        if (how === 'hangs') socket.unpipe().pause();
        else socket.destroy();
      }
    },
    /** For new connections. Those that hang stay so, as after a failover. */
    mend: () => void (outage = undefined),
  };
}
