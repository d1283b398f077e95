import type { Epoch, OnProgress } from '../contracts/learner.js';
import type { Random } from '../numeric/random.js';
import { mean } from '../numeric/statistics.js';
import type { Network } from './network.js';
import { loadTensorFlow } from './tensorflow.js';
import { Trainer } from './trainer.js';
import type { Batch, StepSettings } from './trainer.js';

export interface Course extends StepSettings {
  readonly stage: string;
  readonly training: readonly Batch[];
  /** May be empty, and then every epoch is run and the last is kept. */
  readonly validation: readonly Batch[];
  readonly epochs: number;
  /** How many epochs without a better validation loss end the training. */
  readonly patience: number;
  readonly random: Random;
  readonly onProgress?: OnProgress;
}

/** Trains by Adam with early stopping, and returns the epoch that validated best. */
export async function trainNetwork(
  start: Network,
  course: Course,
): Promise<{ network: Network; curve: Epoch[] }> {
  const { stage, training, validation, epochs, patience, random } = course;
  const trainer = new Trainer(await loadTensorFlow(), start, course);
  const curve: Epoch[] = [];
  let best = { network: start, loss: Infinity, epoch: 0 };
  try {
    for (let epoch = 1; epoch <= epochs && epoch - best.epoch <= patience; epoch++) {
      const losses = Array.from(random.sample(training.length), (k) => trainer.step(training[k]));
      const heldOut = validation.map((batch) => batch.loss(trainer.outputs(batch)).value);
      const trainingLoss = mean(losses);
      const validationLoss = heldOut.length > 0 ? mean(heldOut) : null;
      // With nobody to learn from, or a rate so high that it overflows, the best so far stands.
      if (!Number.isFinite(trainingLoss + (validationLoss ?? 0))) break;
      curve.push({ stage, epoch, trainingLoss, validationLoss });
      if (validationLoss === null || validationLoss < best.loss) {
        best = { network: trainer.network(), loss: validationLoss ?? Infinity, epoch };
      }
      course.onProgress?.({ stage, done: epoch / epochs });
    }
  } finally {
    trainer.dispose();
  }
  return { network: best.network, curve };
}
