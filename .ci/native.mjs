// Trains one network on each backend, in threads as the product does, and compares the results.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { isMainThread, parentPort, Worker } from 'node:worker_threads';
import { madeUpProgram, plan, train } from '../dist/src/index.js';

async function trainHere() {
  const { cohort } = madeUpProgram({ people: 600, callShare: 0.2 });
  // A fixed number of epochs, since rounding could tip early stopping one way or the other.
  const options = { hiddenLayers: 1, hiddenUnits: 16, epochs: 10, validation: 0 };
  const trained = await train(cohort, { budget: 30, method: 'two-stage', options });
  const { indices, listed } = plan(cohort, trained, { budget: 30 });
  return { backend: trained.report.backend, indices, listed };
}

async function trainOn(backend) {
  const env = { ...process.env, CALLPLAN_BACKEND: backend };
  const [result] = await once(new Worker(new URL(import.meta.url), { env }), 'message');
  return result;
}

if (isMainThread) {
  const [wasm, ...natives] = await Promise.all(['wasm', 'native', 'auto'].map(trainOn));
  assert.equal(wasm.backend, 'wasm on the CPU');
  for (const { backend, indices, listed } of natives) {
    assert.match(backend, /^native on the/);
    const worst = Math.max(...indices.map((index, slot) => Math.abs(index - wasm.indices[slot])));
    assert.ok(worst < 1e-4, `An index differs by ${worst}.`);
    assert.deepEqual(new Set(listed), new Set(wasm.listed));
    console.log(
      `${backend} lists the same people as wasm; indices differ by ${worst.toExponential(1)} at most.`,
    );
  }
} else {
  parentPort.postMessage(await trainHere());
}
