import { emptyArms, rowOffset } from '../bandit/arms.js';
import type { Arms } from '../bandit/arms.js';
import { encode, fitEncoding } from '../cohort/encoding.js';
import type { People } from '../cohort/people.js';
import type { Random } from '../numeric/random.js';
import { softmax } from '../numeric/softmax.js';
import { sigmoid } from '../numeric/statistics.js';
import { additive, curved, interacting } from './formulas.js';

/** How features and hidden traits set who listens, and whom a call helps. */
export const SHAPES = ['additive', 'interactions', 'curved', 'personas', 'rescue'] as const;
export type Shape = (typeof SHAPES)[number];

/** Log-odds of listening after a missed and after a heard week, and what a call adds to each. */
interface Habit {
  readonly missed: number;
  readonly heard: number;
  readonly lift: readonly [missed: number, heard: number];
}

const FORMULAS = {
  additive,
  interactions: interacting,
  curved,
  personas: additive,
  rescue: additive,
};

function drawPersonas(random: Random): Habit[] {
  const near = (centre: number): number => centre + 0.4 * random.normal();
  const personas: Habit[] = [
    { missed: near(0.6), heard: near(2.2), lift: [0.1, 0.1] },
    { missed: near(-2.8), heard: near(-1), lift: [near(0.3), 0.1] },
    { missed: near(-1.8), heard: near(1), lift: [near(1.6), near(0.8)] },
    { missed: near(-0.2), heard: near(0.1), lift: [near(0.4), near(0.2)] },
  ];
  return personas.slice(0, 3 + random.integer(2));
}

function drawHabits(people: People, shape: Shape, random: Random): Habit[] {
  const factors = encode(fitEncoding(people), people);
  const score = (): Float64Array =>
    factors.length < 2 ? new Float64Array(people.ids.length) : FORMULAS[shape](factors, random);
  const [keenness, loyalty, response] = [score(), score(), score()];

  if (shape === 'personas') {
    const personas = drawPersonas(random);
    return people.ids.map((_, person) => {
      const lot = sigmoid(1.6 * random.normal() + 0.4 * response[person]);
      const { missed, heard, lift } = personas[Math.floor(lot * personas.length)];
      const shift = 0.25 * keenness[person] + 0.25 * random.normal();
      return { missed: missed + shift, heard: heard + shift, lift };
    });
  }

  const traitSpread = random.between(0.5, 1.1);
  const traitResponse = 0.25 * random.normal();
  const stickiness = random.between(0.7, 1.3);
  const liftWhenHeard = random.between(0.3, 1);
  return people.ids.map((_, person) => {
    const trait = random.normal();
    const level = 0.6 * keenness[person] + traitSpread * trait - 0.2;
    const hold = stickiness + 0.2 * loyalty[person] + 0.2 * random.normal();
    const keen = 0.5 * response[person] + traitResponse * trait + 0.2 * random.normal();
    const lift = Math.log1p(Math.exp(3 * (0.4 + keen))) / 3;
    return { missed: level - hold, heard: level + hold, lift: [lift, liftWhenHeard * lift] };
  });
}

/** With more states, people drift to neighbouring ones more readily than to far ones. */
function writeRow(row: Float64Array, from: number, logOdds: number): void {
  const top = row.length - 1;
  for (let to = 0; to <= top; to++) {
    row[to] = (logOdds * to) / top - (top > 1 ? 0.5 * Math.abs(to - from) : 0);
  }
  softmax(row);
}

/** True transitions for made-up people. `effect` scales what a call does; at 0 it does nothing. */
export function madeUpDynamics(
  people: People,
  { shape, stateCount, effect }: { shape: Shape; stateCount: number; effect: number },
  random: Random,
): Arms {
  const arms = emptyArms(people.ids.length, stateCount);
  drawHabits(people, shape, random).forEach(({ missed, heard, lift }, person) => {
    for (let from = 0; from < stateCount; from++) {
      const [passive, active] = [0, 1].map((action) => {
        const offset = rowOffset(stateCount, person, action, from);
        return arms.transitions.subarray(offset, offset + stateCount);
      });
      const height = from / (stateCount - 1);
      const logOdds = missed + height * (heard - missed);
      const gain = effect * (lift[0] + height * (lift[1] - lift[0]));
      writeRow(passive, from, logOdds);
      if (shape === 'rescue') {
        // A call wins some people back outright, whatever their odds were.
        const won = 1 - Math.exp(-0.3 * gain);
        active.set(passive.map((chance) => (1 - won) * chance));
        active[stateCount - 1] += won;
      } else {
        writeRow(active, from, logOdds + gain);
      }
    }
  });
  return arms;
}
