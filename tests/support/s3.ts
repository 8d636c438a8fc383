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
const PARTS = ['s3', 'master', 'volume', 'filer'];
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

function weedArguments(folder: string, ports: number[]): string[] {
  return [
    `-logdir=${folder}`,
    'server',
    `-dir=${folder}`,
    `-ip=${HOST}`,
    `-ip.bind=${HOST}`,
    '-s3',
    `-s3.config=${join(folder, 's3.json')}`,
    '-s3.port.iceberg=0',
    `-s3.localSocket=${join(folder, 's3.sock')}`,
    `-filer.localSocket=${join(folder, 'filer.sock')}`,
    '-master.telemetry=false',
    '-master.peers=none',
    '-master.volumeSizeLimitMB=256',
    '-volume.max=1000',
    '-volume.minFreeSpace=0',
    ...PARTS.flatMap((part, index) => [
      `-${part}.port=${ports[2 * index]}`,
      `-${part}.port.grpc=${ports[2 * index + 1]}`,
    ]),
  ];
}

export async function startS3(): Promise<TestS3> {
  const folder = await mkdtemp(join(tmpdir(), 'shoebox-s3-'));
  const ports = await freePorts(2 * PARTS.length);
  const endpoint = `http://${HOST}:${ports[0]}`;
  const keys = { accessKey: CREDENTIALS.accessKeyId, secretKey: CREDENTIALS.secretAccessKey };
  const identities = [{ name: 'shoebox', credentials: [keys], actions: ['Admin'] }];
  await writeFile(join(folder, 's3.json'), JSON.stringify({ identities }));
  const client = new S3Client({
    endpoint,
    region: REGION,
    credentials: CREDENTIALS,
    defaultsMode: 'standard',
    forcePathStyle: true,
    maxAttempts: 1,
  });
  let weed: ChildProcess | undefined;
  const kill = (): void => void weed?.kill('SIGKILL');

  async function probe(): Promise<void> {
    const object = { Bucket: 'probe', Key: 'probe' };
    const options = { abortSignal: AbortSignal.timeout(5000) };
    // It exists already after a restart. If it could not be made, the next step fails.
    await client.send(new CreateBucketCommand({ Bucket: 'probe' }), options).catch(() => {});
    await client.send(new PutObjectCommand({ ...object, Body: Buffer.alloc(4096) }), options);
    await (await client.send(new GetObjectCommand(object), options)).Body?.transformToByteArray();
  }

  async function start(): Promise<void> {
    if (weed) return;
    const started = spawn('weed', weedArguments(folder, ports), {
      cwd: folder,
      stdio: ['ignore', 'ignore', 'pipe'],
      // By default each bucket starts with seven volumes.
      env: { PATH: process.env['PATH'], HOME: folder, WEED_MASTER_VOLUME_GROWTH_COPY_1: '1' },
    });
    let log = '';
    started.stderr.on('data', (text: Buffer) => (log = (log + text.toString()).slice(-2000)));
    await once(started, 'spawn');
    weed = started.on('exit', () => (weed = undefined));
    const deadline = Date.now() + START_LIMIT_MS;
    for (;;) {
      try {
        return await probe();
      } catch (cause) {
        if (weed && Date.now() < deadline) await pause(100);
        else throw new Error(`SeaweedFS did not start:\n${log}`, { cause });
      }
    }
  }

  async function stop(): Promise<void> {
    const exit = weed && once(weed, 'exit');
    kill();
    await exit;
  }

  async function close(): Promise<void> {
    await stop();
    process.off('exit', kill);
    client.destroy();
    await rm(folder, { recursive: true, force: true });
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
    stop,
    restart: () => stop().then(start),
    freeze: () => void weed?.kill('SIGSTOP'),
    thaw: () => void weed?.kill('SIGCONT'),
    close,
  };
}
