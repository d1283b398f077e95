import { describe, expect, it } from 'vitest';
import { applyNetwork, initialNetwork } from '../../src/engine/neural/network.js';
import {
  advantages,
  categorical,
  clippedSurrogate,
  descend,
  gaussian,
} from '../../src/engine/neural/ppo.js';
import { loadTensorFlow } from '../../src/engine/neural/tensorflow.js';
import { Trainer } from '../../src/engine/neural/trainer.js';
import { Random } from '../../src/engine/numeric/random.js';
import { normals } from './oracles.js';

const random = new Random('ppo');
const settings = { clip: 0.2, temperature: 0.3 };

describe.each([
  ['one of several actions', (outputs) => categorical(outputs, 2)],
  ['a continuous action', (outputs) => gaussian(outputs, [0.3, -1])],
])('the clipped surrogate for %s', (_, likelihood) => {
  const outputs = [...normals(4, random)];
  const takenAt = (ratio, advantage) => ({
    logChance: likelihood(outputs).logChance.value - Math.log(ratio),
    advantage,
  });

  it.each([0.5, 1.1, 2])('has the slopes of finite differences at a ratio of %s', (ratio) => {
    for (const advantage of [-1.5, 1.5]) {
      const loss = (at) => clippedSurrogate(likelihood(at), takenAt(ratio, advantage), settings);
      loss(outputs).slopes.forEach((slope, k) => {
        const [up, down] = [1e-6, -1e-6].map((h) => loss(outputs.with(k, outputs[k] + h)).value);
        expect(slope).toBeCloseTo((up - down) / 2e-6, 5);
      });
    }
  });

  it('takes the less favourable of the ratio and the clipped ratio', () => {
    const loss = (ratio, advantage) =>
      clippedSurrogate(likelihood(outputs), takenAt(ratio, advantage), {
        clip: 0.2,
        temperature: 0,
      });
    const losses = [loss(2, 1), loss(2, -1), loss(0.5, 1), loss(0.5, -1)].map(({ value }) => value);
    [-1.2, 2, -0.5, 0.8].forEach((value, k) => expect(losses[k]).toBeCloseTo(value, 9));
  });
});

describe('PPO', () => {
  it('estimates advantages from one-step errors at trace 0 to whole returns at trace 1', () => {
    const lanes = { rewards: [1, 0, 2, 4], values: [3, 1, 2, 6, 8, 4] };
    expect([...advantages(lanes, { discount: 0.5, trace: 0 })]).toEqual([-1, 2, 4, 0]);
    const returns = [1 + 2 / 2 + 8 / 4, 0 + 4 / 2 + 4 / 4, 2 + 8 / 2, 4 + 4 / 2];
    expect([...advantages(lanes, { discount: 0.5, trace: 1 })]).toEqual(
      returns.map((whole, row) => whole - lanes.values[row]),
    );
  });

  it('finds the best continuous action', async () => {
    const rates = { learningRate: 0.05, weightDecay: 0 };
    const actor = new Trainer(await loadTensorFlow(), initialNetwork([1, 2], random), rates);
    const inputs = new Float32Array(200).fill(1);
    const now = () => [...applyNetwork(actor.network(), inputs.subarray(0, 1))];
    for (let round = 0; round < 25; round++) {
      const old = now();
      const actions = Array.from(inputs, () => [old[0] + Math.exp(old[1]) * random.normal()]);
      const loss = (outputs, row) => {
        const advantage = (old[0] - 2) ** 2 - (actions[row][0] - 2) ** 2;
        const taken = { logChance: gaussian(old, actions[row]).logChance.value, advantage };
        return clippedSurrogate(gaussian(outputs, actions[row]), taken, {
          clip: 0.2,
          temperature: 0,
        });
      };
      descend(actor, { rows: 200, inputs, width: 1, loss }, 2, random);
    }
    const [centre, logSpread] = now();
    actor.dispose();
    expect(Math.abs(centre - 2)).toBeLessThan(0.2);
    expect(logSpread).toBeLessThan(-0.5);
  });
});
