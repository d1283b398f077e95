import type { Cohort } from '../../cohort/cohort.js';
import { InputError } from '../../input-error.js';
import { leastEngaged } from '../../planners/least-engaged.js';
import { random } from '../../planners/random.js';
import { roundRobin } from '../../planners/round-robin.js';
import { whittle } from '../../planners/whittle.js';
import { Standing } from '../../selection/eligibility.js';
import { choosePlanner } from '../planner-choice.js';
import { plannerAtHand } from '../stand-in.js';
import type { TrainedModel } from '../trained-model.js';
import type { Advisor } from './advisor-log.js';

const USUAL_RIVALS = [leastEngaged.name, roundRobin.name, random.name];

/** Whittle is always the first. */
export function advisorNames(asked: readonly string[] = USUAL_RIVALS): string[] {
  const names = [...new Set([whittle.name, ...asked])];
  if (names.length < 2) {
    throw new InputError(
      `Name an advisor to compare with ${whittle.name}, such as ${leastEngaged.name}.`,
    );
  }
  return names;
}

/** Planners from the catalogue, as advisors who call `share` of the people. */
export function panelOf(
  cohort: Cohort,
  trained: TrainedModel | undefined,
  { share, discount, seed }: { share: number; discount: number; seed: number },
  asked?: readonly string[],
): Advisor[] {
  const brief = { budget: Math.ceil(share * cohort.ids.length), stateCount: cohort.stateCount };
  const standing = new Uint8Array(cohort.ids.length).fill(Standing.outranked);
  return advisorNames(asked).map((name) => {
    const { planner, excuse, ...choice } = plannerAtHand(
      choosePlanner({ planner: name }, brief),
      cohort,
      trained,
    );
    if (excuse !== undefined) {
      throw new InputError(
        `The model cannot serve the advisor ${name}. Train one for that planner, or leave it out.`,
      );
    }
    const situation = { ...choice, cohort, model: trained?.model, standing, discount, seed };
    return {
      name,
      isLottery: planner.ground === 'random',
      value: (period) => planner.value({ ...situation, period }).values,
    };
  });
}
