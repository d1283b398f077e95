import type { Epoch, OnProgress } from '../../contracts/learner.js';
import type { ReplayStore } from '../../cooperative/replay.js';
import { InputError } from '../../input-error.js';
import type { Network } from '../../neural/network.js';
import { loadTensorFlow } from '../../neural/tensorflow.js';
import { Trainer } from '../../neural/trainer.js';
import type { Batch, StepSettings } from '../../neural/trainer.js';
import { addScaled } from '../../numeric/linear.js';
import type { Random } from '../../numeric/random.js';
import { mean } from '../../numeric/statistics.js';
import { nextValues } from './forms.js';
import type { Form } from './forms.js';
import { headsOf, lossOf } from './heads.js';
import type { LoggedStep } from './logged-steps.js';

/** Gradient steps between one backup and the next. */
export const UPDATES = 20;
/** A short log gets smaller batches, so that an epoch reads it about this often at most. */
const MOST_PASSES = 2;

export interface Schooling extends StepSettings {
  readonly stage: string;
  readonly form: Form;
  readonly usualOdds: number;
  readonly discount: number;
  readonly epochs: number;
  /** Transitions in each gradient step, rounded up to whole teams. */
  readonly batchSize: number;
  readonly random: Random;
  readonly onProgress?: OnProgress;
}

function joined(parts: readonly ArrayLike<number>[]): Float32Array {
  const whole = new Float32Array(parts.reduce((length, part) => length + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

/** Moves `average` a share of the way to `network`. */
function blend(average: Network, network: Network, share: number): void {
  average.forEach((layer, k) => {
    for (const part of ['weights', 'biases'] as const) {
      addScaled(layer[part], -share, layer[part]);
      addScaled(layer[part], share, network[k][part]);
    }
  });
}

/**
 * Fitted Q iteration. Each epoch backs up its batches through the network as it stands, which is what
 * a target network copied once an epoch would give, and then steps down them. The result is the mean
 * of the networks in the second half, since any one of them carries the noise of its last few calls.
 */
export async function fitUtilities(
  start: Network,
  store: ReplayStore<LoggedStep>,
  schooling: Schooling,
): Promise<{ network: Network; curve: Epoch[] }> {
  const { stage, form, usualOdds, discount, epochs, batchSize, random } = schooling;
  const trainer = new Trainer(await loadTensorFlow(), start, schooling);
  const stream = store.passes(random);
  const mostSteps = Math.ceil((MOST_PASSES * store.size) / UPDATES);

  const backUp = (): Batch[] => {
    const drawn = Array.from({ length: UPDATES }, () => {
      const steps: LoggedStep[] = [];
      for (let rows = 0; rows < batchSize && steps.length < mostSteps;) {
        const step = stream.next().value;
        steps.push(step);
        rows += step.rewards.length;
      }
      return steps;
    });
    const backups = new Map<LoggedStep, Float64Array>();
    for (const step of new Set(drawn.flat())) {
      const heads = headsOf(trainer.outputs({ inputs: step.after.observations }), usualOdds);
      const values = nextValues(form, heads, step.after);
      backups.set(
        step,
        step.rewards.map((reward, person) => reward + discount * values[person]),
      );
    }
    // Taking one number off every target changes no gap, and spares the network a climb to 1/(1 − γ).
    const centre = mean(joined([...backups.values()]));
    return drawn.map((steps) => {
      const column = (part: (step: LoggedStep) => ArrayLike<number>): Float32Array =>
        joined(steps.map(part));
      const examples = {
        actions: column(({ actions }) => actions),
        propensities: column(({ propensities }) => propensities),
        targets: column((step) => backups.get(step) ?? []).map((target) => target - centre),
      };
      const inputs = column(({ before }) => before.observations);
      return { inputs, loss: lossOf(examples, usualOdds, form.caution) };
    });
  };

  const curve: Epoch[] = [];
  const average = trainer.network();
  let averaged = 0;
  try {
    for (let epoch = 1; epoch <= epochs; epoch++) {
      const losses = backUp().map((batch) => {
        const loss = trainer.step(batch);
        if (2 * epoch > epochs) blend(average, trainer.network(), 1 / ++averaged);
        return loss;
      });
      const trainingLoss = mean(losses);
      if (!Number.isFinite(trainingLoss)) {
        throw new InputError(`The training of ${stage} diverged. Lower its learningRate.`);
      }
      curve.push({ stage, epoch, trainingLoss, validationLoss: null });
      schooling.onProgress?.({ stage, done: epoch / epochs });
    }
  } finally {
    trainer.dispose();
  }
  return { network: average, curve };
}
