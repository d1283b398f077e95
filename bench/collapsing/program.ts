import { asMultiArms } from '../../src/engine/bandit/multi-arms.js';
import { NO_TRAIT } from '../../src/engine/learners/collapsing/gap-likelihood.js';
import { sum } from '../../src/engine/numeric/statistics.js';
import { advance } from '../../src/engine/simulation/episode.js';
import type { Episode } from '../../src/engine/simulation/episode.js';
import type { Shape } from '../../src/engine/simulation/made-up-dynamics.js';
import { madeUpProgram } from '../../src/engine/simulation/made-up-program.js';
import { plan } from '../../src/engine/workflows/plan.js';
import type { PlanSettings } from '../../src/engine/workflows/plan.js';
import { train } from '../../src/engine/workflows/train.js';
import type { TrainedModel } from '../../src/engine/workflows/trained-model.js';

const CALL_SHARE = 0.2;
const WEEKS = 15;

function live(
  start: Episode,
  settings: PlanSettings,
  trained?: TrainedModel,
): { episode: Episode; engaged: number } {
  let [episode, engaged] = [start, 0];
  for (let week = 0; week < WEEKS; week++) {
    const list = plan(episode.cohort, trained, { ...settings, period: episode.period + 1 });
    episode = advance(episode, list, settings.seed ?? 0);
    engaged += sum(episode.states);
  }
  return { episode, engaged };
}

/** The engaged weeks that 100 of each planner's calls add, after as many weeks of random calls. */
export async function programRun(
  people: number,
  shape: Shape,
  seed: number,
): Promise<Record<string, number[]>> {
  const program = madeUpProgram({ people, weeks: 1, gaps: 1, shape, seed });
  const settings = { budget: CALL_SHARE * people, seed };
  const first = { ...program, truth: asMultiArms(program.truth), seenOnContact: true };
  const { episode } = live(first, { ...settings, planner: 'random' });
  const floor = live(episode, { ...settings, planner: 'random', budget: 0 }).engaged;
  const gain = (planner: string, trained?: TrainedModel): number[] => [
    (100 * (live(episode, { ...settings, planner }, trained).engaged - floor)) /
      (settings.budget * WEEKS),
  ];
  const trainFor = (objective: string): Promise<TrainedModel> =>
    train(episode.cohort, { ...settings, planner: 'collapsing', plannerOptions: { objective } });

  const learned = await trainFor('likelihood');
  const model = {
    ...learned.model,
    parts: () => learned.model.parts(),
    transitions: () => program.truth,
  };
  const policy = { settings: { trait: NO_TRAIT }, weights: {} };
  return {
    random: gain('random'),
    'round-robin': gain('round-robin'),
    'collapsing, likelihood': gain('collapsing', learned),
    'collapsing, df-whittle': gain('collapsing', await trainFor('df-whittle')),
    'collapsing, true transitions': gain('collapsing', { ...learned, model, policy }),
  };
}
