import type { Epoch, Goal, OnProgress } from '../../contracts/learner.js';
import type { Costs } from '../../contracts/planner.js';
import { loadTensorFlow } from '../../neural/tensorflow.js';
import type { Random } from '../../numeric/random.js';
import { mean } from '../../numeric/statistics.js';
import { Agent } from './agent.js';
import { initialNetworks } from './networks.js';
import { gainOverResting } from './pay.js';
import { drawTeams } from './population.js';
import type { Population } from './population.js';
import { inputWidth, typicalEffect, UNSHAPED } from './profiles.js';
import { fitShape } from './shaping.js';
import type { Estimator, Sighting } from './shaping.js';
import type { Skill } from './skill.js';

/** How many of an epoch's sightings the shape is fitted to. */
const SIGHTINGS = 500;
/** Fine-tuning joins the schedule this far along, where steps are too small to undo what is known. */
const RESUME = 0.7;

export interface Course extends Goal {
  readonly stage: string;
  readonly costs: Costs;
  readonly epochs: number;
  readonly hiddenUnits: number;
  readonly learningRate: number;
  readonly random: Random;
  /** What to fine-tune. By default, training starts from nothing. */
  readonly start?: Skill;
  readonly optIn?: number;
  readonly priceDecay?: number;
  /** By default, levels are shown as they are. */
  readonly shaping?: Estimator;
  readonly onProgress?: OnProgress;
}

function novice({ profiles }: Population, { costs, hiddenUnits, random }: Course): Skill {
  const layout = { width: inputWidth(costs.length), actionCount: costs.length, units: hiddenUnits };
  const lens = { unit: typicalEffect(profiles, costs), shape: UNSHAPED };
  return { networks: initialNetworks(layout, random), lens };
}

/** Trains on teams drawn from a population. The curve is of the mean reward forgone, 1 − r. */
export async function takeCourse(
  population: Population,
  course: Course,
): Promise<{ skill: Skill; curve: Epoch[] }> {
  const { stage, epochs, random, shaping, optIn = 1 } = course;
  const start = course.start ?? novice(population, course);
  const from = course.start ? RESUME : 0;
  let lens = shaping ? start.lens : { ...start.lens, shape: UNSHAPED };
  const agent = new Agent(await loadTensorFlow(), start.networks, { ...course, ...lens }, random);
  const pay = gainOverResting(population, course.discount);
  const curve: Epoch[] = [];
  try {
    for (let epoch = 1; epoch <= epochs; epoch++) {
      const seen: Sighting[] = [];
      const muster = {
        ...course,
        lens,
        optIn,
        pay,
        witness: (moved: Sighting) => seen.push(moved),
      };
      const done = from + ((1 - from) * (epoch - 1)) / epochs;
      agent.epoch(() => drawTeams(population, muster), done);
      if (shaping) {
        const some = random.sample(seen.length, Math.min(SIGHTINGS, seen.length));
        lens = {
          ...lens,
          shape: fitShape(
            Array.from(some, (k) => seen[k]),
            shaping,
          ),
        };
      }
      const trainingLoss = 1 - mean(seen.map(({ reward }) => reward));
      curve.push({ stage, epoch, trainingLoss, validationLoss: null });
      course.onProgress?.({ stage, done: epoch / epochs });
    }
    return { skill: { networks: agent.networks(), lens }, curve };
  } finally {
    agent.dispose();
  }
}
