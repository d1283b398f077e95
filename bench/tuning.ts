import { mostPromising, weightedSum } from '../src/engine/bandit/decomposed-ucb.js';
import { GaussianProcess, KERNELS } from '../src/engine/numeric/gaussian-process.js';
import type { Covariance } from '../src/engine/numeric/gaussian-process.js';
import { Random } from '../src/engine/numeric/random.js';
import { mean, sum } from '../src/engine/numeric/statistics.js';
import { meanAndError, printTable, verdict } from './measure.js';

// The synthetic problem of the dissertation's chapter 7. It does not give its length scales.
const [POINTS, PARTS, ROUNDS, TRIALS] = [1000, 10, 100, 60];
const NOISE = 1e-4;
const LENGTH_SCALES = [0.01, 0.1] as const;
const WAVES = 500;
const LEAST_SAVING = 0.1;

interface Part {
  readonly covariance: Covariance;
  readonly values: Float64Array;
}

/** A sum of many random waves, whose covariance is squared-exponential. */
function drawPart(random: Random): Part {
  const length = POINTS * random.between(...LENGTH_SCALES);
  const values = new Float64Array(POINTS);
  for (let wave = 0; wave < WAVES; wave++) {
    const [frequency, phase] = [random.normal() / length, random.between(0, 2 * Math.PI)];
    for (let x = 0; x < POINTS; x++) {
      values[x] += Math.sqrt(2 / WAVES) * Math.cos(frequency * x + phase);
    }
  }
  const byDistance = values.map((_, apart) => KERNELS['squared-exponential'](apart / length));
  return { covariance: (a, b) => byDistance[Math.abs(a - b)], values };
}

function total(parts: readonly Part[]): Part {
  return {
    covariance: (a, b) => sum(parts.map(({ covariance }) => covariance(a, b))),
    values: parts[0].values.map((_, x) => sum(parts.map(({ values }) => values[x]))),
  };
}

/** With one part, this is plain GP-UCB. `noise` is the variance in each part. */
function regretOf(parts: readonly Part[], noise: number, random: Random): number {
  const { values: whole } = total(parts);
  const processes = parts.map(({ covariance }) => new GaussianProcess(POINTS, covariance));
  const weights = parts.map(() => 1);
  let reward = 0;
  for (let round = 1; round <= ROUNDS; round++) {
    const x = mostPromising(weightedSum(processes, weights), round);
    reward += whole[x];
    processes.forEach((process, j) => {
      process.observe(x, parts[j].values[x] + Math.sqrt(noise) * random.normal(), noise);
    });
  }
  return ROUNDS * Math.max(...whole) - reward;
}

export default function tuning(): Promise<void> {
  const trials = Array.from({ length: TRIALS }, (_, trial) => {
    const random = new Random('tuning', trial);
    const parts = Array.from({ length: PARTS }, () => drawPart(random));
    return [regretOf([total(parts)], PARTS * NOISE, random), regretOf(parts, NOISE, random)];
  });
  const [plain, decomposed] = [0, 1].map((k) => trials.map((regrets) => regrets[k]));
  const saving = 1 - mean(decomposed) / mean(plain);
  printTable(`Regret over ${ROUNDS} rounds, in ${TRIALS} trials`, [
    {
      'GP-UCB': meanAndError(plain, 1),
      Decomposed: meanAndError(decomposed, 1),
      'Paired difference': meanAndError(
        trials.map(([a, b]) => a - b),
        1,
      ),
      'Less regret': `${(100 * saving).toFixed(0)}%`,
      Published: '10 to 20%',
      'At least 10%': verdict(saving >= LEAST_SAVING),
    },
  ]);
  return Promise.resolve();
}
