import { describe, expect, it } from 'vitest';
import { applyNetwork } from '../../src/engine/neural/network.js';
import { loadTensorFlow } from '../../src/engine/neural/tensorflow.js';
import { Trainer } from '../../src/engine/neural/trainer.js';
import { trainNetwork } from '../../src/engine/neural/training-loop.js';
import { dot } from '../../src/engine/numeric/linear.js';
import { Random } from '../../src/engine/numeric/random.js';
import { normals } from './oracles.js';

const random = new Random('neural');
const layer = (inputs, outputs) => ({
  weights: normals(inputs * outputs, random),
  biases: normals(outputs, random),
});
const network = [layer(3, 6), layer(6, 4), layer(4, 2)];
const inputs = Float32Array.from(normals(30, random));

const toward = (targets) => ({
  inputs,
  loss(outputs) {
    const errors = outputs.map((output, i) => output - targets[i]);
    return { value: dot(errors, errors) / 2, gradient: () => errors };
  },
});

describe('networks', () => {
  it('give the same outputs in plain loops as in TensorFlow.js', async () => {
    const trainer = new Trainer(await loadTensorFlow(), network, {
      learningRate: 0.1,
      weightDecay: 0,
    });
    const outputs = trainer.outputs(toward([]));
    trainer.dispose();
    applyNetwork(network, inputs).forEach((output, i) => expect(output).toBeCloseTo(outputs[i], 4));
  });

  it("move every weight against its finite-difference slope, as Adam's first step must", async () => {
    const batch = toward(normals(20, random));
    const trainer = new Trainer(await loadTensorFlow(), network, {
      learningRate: 0.01,
      weightDecay: 0.5,
    });
    trainer.step(batch);
    const moved = trainer.network();
    trainer.dispose();
    network.forEach(({ weights }, k) => {
      weights.forEach((weight, i) => {
        const lossAt = (value) => {
          const changed = network.with(k, { ...network[k], weights: weights.with(i, value) });
          return batch.loss(applyNetwork(changed, inputs)).value + 0.25 * value ** 2;
        };
        const slope = lossAt(weight + 1e-6) - lossAt(weight - 1e-6);
        expect(moved[k].weights[i] - weight).toBeCloseTo(-0.01 * Math.sign(slope), 4);
      });
    });
  });

  it('hold no more memory after many fresh batches than after one', async () => {
    const tf = await loadTensorFlow();
    const trainer = new Trainer(tf, network, { learningRate: 0.01, weightDecay: 0 });
    const held = [1, 2, 3].map((target) => {
      trainer.step(toward(new Float64Array(20).fill(target)));
      trainer.outputs({ inputs });
      return tf.memory().numTensors;
    });
    trainer.dispose();
    expect(new Set(held).size).toBe(1);
  });

  it('stop once validation stalls, keep the best epoch, and free their memory', async () => {
    const tf = await loadTensorFlow();
    const before = tf.memory().numTensors;
    const start = applyNetwork(network, inputs);
    const validation = toward(start.map((output) => output + 1));
    const { network: best, curve } = await trainNetwork(network, {
      stage: 'test',
      training: [toward(start.map((output) => output + 50))],
      validation: [validation],
      epochs: 500,
      patience: 3,
      learningRate: 0.005,
      weightDecay: 0,
      random,
    });
    const losses = curve.map(({ validationLoss }) => validationLoss);
    expect(losses.indexOf(Math.min(...losses))).toBe(curve.length - 4);
    expect(validation.loss(applyNetwork(best, inputs)).value).toBeCloseTo(Math.min(...losses), 3);
    expect(tf.memory().numTensors).toBe(before);
  });
});
