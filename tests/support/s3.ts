// A real S3 store: SeaweedFS, found on PATH as `weed`. It needs nothing of vitest.
import { spawn, type ChildProcess } from 'node:child_process';
import { randomInt, randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import {
  CreateBucketCommand,
  GetObjectCommand,
  PutObjectCommand,
  S3Client,
} from '@aws-sdk/client-s3';

/** For `describeWith`. */
export const S3_PROGRAMS = ['weed'];

const HOST = '127.0.0.1';
const REGION = 'us-east-1';
const CREDENTIALS = { accessKeyId: 'shoebox', secretAccessKey: 'shoebox-test-secret' };
const STORE_PARTS = ['s3', 'volume', 'filer'];
const START_LIMIT_MS = 120_000;

export interface TestBucket {
  /** Overrides for a `Config`. */
  config: Record<'s3Bucket' | 's3Endpoint' | 's3AccessKeyId' | 's3SecretAccessKey', string>;
  /** The same, for a server in a process of its own. */
  env: Record<string, string>;
}

export interface TestS3 {
  endpoint: string;
  newBucket(): Promise<TestBucket>;
  /** Kills it. Its files stay. */
  stop(): Promise<void>;
  /** Starts it again on the same port and folder, and waits until it reads and writes. */
  start(): Promise<void>;
  restart(): Promise<void>;
  /** Makes it hang: it takes connections and answers nothing, until `thaw`. */
  freeze(): void;
  thaw(): void;
  /** Stops it and removes its files. */
  close(): Promise<void>;
}

function canListenOn(port: number): Promise<boolean> {
  return new Promise((resolve) => {
    const server = createServer().on('error', () => resolve(false));
    server.listen(port, HOST, () => server.close(() => resolve(true)));
  });
}

/** Below the ports that the system hands out, so that none is taken while the store is stopped. */
async function freePorts(count: number): Promise<number[]> {
  const first = randomInt(20_000, 32_000);
  const ports = Array.from({ length: count }, (_, index) => first + index);
  return (await Promise.all(ports.map(canListenOn))).every(Boolean) ? ports : freePorts(count);
}

/**
 * A master takes no writes in its first 15 seconds. So it has a process of its own, which outlives
 * restarts of the store: the volume server, the filer and the S3 gateway.
 */
function weedArguments(folder: string, first: number): Record<'master' | 'store', string[]> {
  const [master, masterGrpc] = [first + 2 * STORE_PARTS.length, first + 2 * STORE_PARTS.length + 1];
  const onLoopback = [`-ip=${HOST}`, `-ip.bind=${HOST}`];
  return {
    master: [
      'master',
      ...onLoopback,
      `-mdir=${folder}`,
      `-port=${master}`,
      `-port.grpc=${masterGrpc}`,
      '-peers=none',
      '-telemetry=false',
      '-volumeSizeLimitMB=256',
    ],
    store: [
      'server',
      ...onLoopback,
      `-dir=${folder}`,
      '-master=false',
      '-master.telemetry=false',
      `-master.peers=${HOST}:${master}.${masterGrpc}`,
      '-s3',
      `-s3.config=${join(folder, 's3.json')}`,
      '-s3.port.iceberg=0',
      `-s3.localSocket=${join(folder, 's3.sock')}`,
      `-filer.localSocket=${join(folder, 'filer.sock')}`,
      '-volume.max=1000',
      '-volume.minFreeSpace=0',
      ...STORE_PARTS.flatMap((part, index) => [
        `-${part}.port=${first + 2 * index}`,
        `-${part}.port.grpc=${first + 2 * index + 1}`,
      ]),
    ],
  };
}

const isRunning = (child: ChildProcess): boolean => (child.exitCode ?? child.signalCode) === null;

async function end(child: ChildProcess): Promise<void> {
  if (isRunning(child) && child.kill('SIGKILL')) await once(child, 'exit');
}

/** Takes about 16 seconds, nearly all of them idle. A restart takes about 3. */
export async function startS3(): Promise<TestS3> {
  const folder = await mkdtemp(join(tmpdir(), 'shoebox-s3-'));
  const ports = await freePorts(2 * STORE_PARTS.length + 2);
  const [first = 0] = ports;
  const endpoint = `http://${HOST}:${first}`;
  const keys = { accessKey: CREDENTIALS.accessKeyId, secretKey: CREDENTIALS.secretAccessKey };
  const identities = [{ name: 'shoebox', credentials: [keys], actions: ['Admin'] }];
  await writeFile(join(folder, 's3.json'), JSON.stringify({ identities }));
  process.env['AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED'] = 'true';
  const client = new S3Client({
    endpoint,
    // With these three given, the client never asks an instance's metadata address for them.
    region: REGION,
    credentials: CREDENTIALS,
    defaultsMode: 'standard',
    forcePathStyle: true,
    maxAttempts: 1,
  });

  let log = '';
  function run(part: 'master' | 'store'): ChildProcess {
    const child = spawn('weed', ['-logtostderr', ...weedArguments(folder, first)[part]], {
      cwd: folder,
      stdio: ['ignore', 'ignore', 'pipe'],
      // By default each bucket starts with seven volumes.
      env: { PATH: process.env['PATH'], HOME: folder, WEED_MASTER_VOLUME_GROWTH_COPY_1: '1' },
    });
    const note = (text: unknown): void => void (log = (log + String(text)).slice(-2000));
    child.stderr.on('data', note);
    return child.on('error', note);
  }
  const master = run('master');
  let store = run('store');
  const kill = (): void => [master, store].forEach((child) => child.kill('SIGKILL'));

  async function probe(): Promise<void> {
    const object = { Bucket: 'probe', Key: 'probe' };
    const put = new PutObjectCommand({ ...object, Body: Buffer.alloc(4096) });
    const options = { abortSignal: AbortSignal.timeout(20_000) };
    // It exists already after a restart. If it could not be made, the next step fails.
    await client.send(new CreateBucketCommand({ Bucket: 'probe' }), options).catch(() => {});
    // A new master lets the very first write through.
    await client.send(put, options).then(() => client.send(put, options));
    await (await client.send(new GetObjectCommand(object), options)).Body?.transformToByteArray();
  }

  async function start(): Promise<void> {
    if (!isRunning(store)) store = run('store');
    const deadline = Date.now() + START_LIMIT_MS;
    for (;;) {
      try {
        return await probe();
      } catch (cause) {
        if (isRunning(master) && isRunning(store) && Date.now() < deadline) await pause(100);
        else throw new Error(`SeaweedFS did not start:\n${log}`, { cause });
      }
    }
  }

  async function close(): Promise<void> {
    await Promise.all([end(store), end(master)]);
    process.off('exit', kill);
    client.destroy();
    // SeaweedFS has no option for the place of these sockets.
    const sockets = STORE_PARTS.map(
      (part, index) => `/tmp/seaweedfs-${part}-grpc-${ports[2 * index + 1]}.sock`,
    );
    for (const path of [folder, ...sockets]) await rm(path, { recursive: true, force: true });
  }

  async function newBucket(): Promise<TestBucket> {
    const bucket = `photos-${randomUUID()}`;
    await client.send(new CreateBucketCommand({ Bucket: bucket }));
    return {
      config: {
        s3Bucket: bucket,
        s3Endpoint: endpoint,
        s3AccessKeyId: CREDENTIALS.accessKeyId,
        s3SecretAccessKey: CREDENTIALS.secretAccessKey,
      },
      env: {
        SHOEBOX_S3_BUCKET: bucket,
        SHOEBOX_S3_ENDPOINT: endpoint,
        AWS_REGION: REGION,
        AWS_ACCESS_KEY_ID: CREDENTIALS.accessKeyId,
        AWS_SECRET_ACCESS_KEY: CREDENTIALS.secretAccessKey,
      },
    };
  }

  process.on('exit', kill);
  await start().catch(async (error: unknown) => {
    await close();
    throw error;
  });
  return {
    endpoint,
    newBucket,
    start,
    stop: () => end(store),
    restart: () => end(store).then(start),
    freeze: () => void store.kill('SIGSTOP'),
    thaw: () => void store.kill('SIGCONT'),
    close,
  };
}
