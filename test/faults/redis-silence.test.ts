import { afterAll, beforeAll, expect, it } from 'vitest';
import type { TestContext } from 'vitest';
import { BullQueue } from '../../src/service/jobs/bull-queue.js';
import { Log } from '../../src/service/platform/log.js';
import { onServers } from '../service/support/backends.js';
import { until } from '../service/support/client.js';
import { freePort, startServers } from '../service/support/servers.js';
import { startProxy } from './support/proxy.js';

/** Each step of Bull's talk with Redis, known by the texts that one connection has sent by then. */
const STEPS = {
  'asking for the version': ['info'],
  subscribing: ['subscribe'],
  'looking for delayed jobs': ['data:delayed'],
  'looking for stalled jobs': ['data:stalled-check'],
  'waiting for a job': ['data:active\r\n$1\r\n5'],
  'reading the waiting list': ['lrange'],
  'offering a job': ['the-job@'],
  'taking a job': ['the-job@', 'data:limiter'],
  'finishing a job': ['data:completed'],
};

/** A queue that offers itself one job, again and again. */
function startQueue(url: string) {
  const seen = { faults: '', runs: 0 };
  const queue = new BullQueue(url, new Log('error', { write: (line) => (seen.faults += line) }));
  queue.consume(1, async () => void seen.runs++);
  const offering = setInterval(() => queue.offer([{ id: 'the-job', lane: 'data' }]), 500);
  const close = () => (clearInterval(offering), queue.close());
  return { seen, close };
}

// These tests wait out the real deadlines, so they do it side by side.
function silences(): void {
  let servers: Awaited<ReturnType<typeof startServers>>;
  const proxies: Awaited<ReturnType<typeof startProxy>>[] = [];

  async function silencedAfter(texts: string[], silence: 'silenceAll' | 'silenceOpen') {
    const proxy = await startProxy(servers.variables.REDIS_URL);
    // Each queue has a database of its own, so that none takes another's job.
    const queue = startQueue(`${proxy.url}/${proxies.push(proxy)}`);
    await proxy.silenceAfter(...texts);
    proxy[silence]();
    return { ...queue, links: proxy.links };
  }

  /** Goes silent at each step, and waits. Then the queue must close, and all its connections. */
  async function closesAtEveryStep(
    { onTestFailed }: TestContext,
    silence: 'silenceAll' | 'silenceOpen',
    wait?: (queue: Awaited<ReturnType<typeof silencedAfter>>) => Promise<unknown>,
  ) {
    const unfinished = new Set(Object.keys(STEPS));
    onTestFailed(() => console.error('Unfinished:', unfinished));
    const trials = Object.entries(STEPS).map(async ([step, texts]) => {
      const queue = await silencedAfter(texts, silence);
      await wait?.(queue);
      await expect(queue.close()).resolves.toBeUndefined();
      await until(() => queue.links.every((link) => link.closedByClient));
      unfinished.delete(step);
    });
    await Promise.all(trials);
  }

  beforeAll(async () => void (servers = await startServers(undefined, ['--databases', '64'])));
  afterAll(async () => {
    for (const proxy of proxies) proxy.close();
    await servers.stop();
  });

  it.concurrent('lets a queue close before it has noticed', (context) =>
    closesAtEveryStep(context, 'silenceAll'),
  );

  it.concurrent('lets it close between one connection and the next', (context) =>
    closesAtEveryStep(context, 'silenceAll', ({ seen }) =>
      until(() => seen.faults.includes('stopped answering')),
    ),
  );

  it.concurrent('lets it close when its new connections are silent too', (context) =>
    closesAtEveryStep(context, 'silenceAll', async ({ seen, links }) => {
      await until(() => seen.faults.includes('stopped answering'));
      const linked = links.length;
      await until(() => links.length > linked);
    }),
  );

  it.concurrent('loses no job, once new connections work', (context) =>
    closesAtEveryStep(context, 'silenceOpen', ({ seen }) => {
      const before = seen.runs;
      return until(() => seen.runs > before);
    }),
  );

  it.concurrent('lets a queue close that never connected', async () => {
    const url = `redis://127.0.0.1:${await freePort()}`;
    const [justStarted, refused] = [startQueue(url), startQueue(url)];
    await expect(justStarted.close()).resolves.toBeUndefined();
    await until(() => refused.seen.faults.includes('ECONNREFUSED'));
    await expect(refused.close()).resolves.toBeUndefined();
  });
}

onServers('a Redis that goes silent at any step', silences);
