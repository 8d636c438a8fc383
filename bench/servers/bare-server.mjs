// A minimal file server on node:http. It checks no rights, keeps no log and bounds no memory.
import { close, open, read, readFileSync } from 'node:fs';
import { createServer } from 'node:http';

const [root, port, source, largestBytes] = process.argv.slice(2);
const [kept, spares] = [new Map(), []];

function fromMemory(path, response) {
  if (!kept.has(path)) kept.set(path, readFileSync(path));
  response.end(kept.get(path));
}

function fromDisk(path, response) {
  const buffer = spares.pop() ?? Buffer.allocUnsafeSlow(Number(largestBytes));
  open(path, (error, descriptor) => {
    if (error) throw error;
    read(descriptor, buffer, (_, bytes) => {
      close(descriptor);
      response.end(buffer.subarray(0, bytes), () => spares.push(buffer));
    });
  });
}

const send = source === 'memory' ? fromMemory : fromDisk;
createServer(({ url }, response) => send(root + url, response)).listen(Number(port), '127.0.0.1');
