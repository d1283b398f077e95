import { once } from 'node:events';
import { isMainThread, parentPort, Worker } from 'node:worker_threads';
import { initialNetwork } from '../src/engine/neural/network.js';
import { loadBackend } from '../src/engine/neural/tensorflow.js';
import { Trainer } from '../src/engine/neural/trainer.js';
import { Random } from '../src/engine/numeric/random.js';
import { fastest, figure, printTable } from './measure.js';

const CASES = [
  { rows: 500, widths: [44, 8] },
  { rows: 500, widths: [44, 64, 8] },
  { rows: 6000, widths: [44, 64, 8] },
  { rows: 6000, widths: [44, 256, 256, 8] },
];

interface Timing {
  readonly description: string;
  readonly steps: readonly number[];
}

async function timeSteps(): Promise<Timing> {
  const { tf, description } = await loadBackend();
  const random = new Random('backends');
  const steps = [];
  for (const { rows, widths } of CASES) {
    const trainer = new Trainer(tf, initialNetwork(widths, random), {
      learningRate: 0.01,
      weightDecay: 0,
    });
    const batch = {
      inputs: new Float32Array(rows * widths[0]).map(() => random.normal()),
      loss: (outputs: Float32Array) => ({ value: 0, gradient: () => outputs.map((x) => x - 1) }),
    };
    steps.push(await fastest(30, () => trainer.step(batch)));
    trainer.dispose();
  }
  return { description, steps };
}

/** A thread chooses its backend once, so each is timed in a thread of its own. */
async function timeOn(backend: string): Promise<Timing> {
  const worker = new Worker(new URL(import.meta.url), {
    env: { ...process.env, CALLPLAN_BACKEND: backend },
  });
  const [timing] = (await once(worker, 'message')) as [Timing];
  return timing;
}

export default async function backends(): Promise<void> {
  const [wasm, native] = [await timeOn('wasm'), await timeOn('native')];
  const rows = CASES.map(({ rows: count, widths }, k) => ({
    Network: widths.join('-'),
    Rows: figure(count),
    [`${wasm.description}, ms`]: figure(wasm.steps[k]),
    [`${native.description}, ms`]: figure(native.steps[k]),
    'Native to wasm': figure(native.steps[k] / wasm.steps[k]),
  }));
  printTable('One training step', rows);
}

if (!isMainThread) parentPort?.postMessage(await timeSteps());
