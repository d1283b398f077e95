import { Random } from '../src/engine/numeric/random.js';
import { mean } from '../src/engine/numeric/statistics.js';
import type { Domain } from '../src/engine/simulation/domain.js';
import { atRandom, exact, following, myopic, rewardOf } from './ddlpo/arena.js';
import { SEEDS, shareOfLift, TARGET } from './ddlpo/arena.js';
import { DOMAINS, pretrain } from './ddlpo/pretraining.js';
import { meanAndError, printTable, verdict } from './measure.js';

const OPT_INS = [0.8, 0.9, 1];
const WORLDS = 12;

/** Table 7, at each opt-in rate: random, and PreFeRMAB. Its SIS has 150 states. */
const PUBLISHED: Record<string, string[]> = {
  synthetic: ['3.62, 4.63', '3.58, 4.53', '3.60, 4.61'],
  armman: ['2.86, 5.06', '3.01, 4.68', '2.96, 4.61'],
  sis: ['7.03, 8.35', '7.02, 8.26', '7.06, 8.00'],
};

async function onUnseenArms(domain: Domain): Promise<Record<string, string>[]> {
  const trials = OPT_INS.map((): number[][] => []);
  for (const seed of SEEDS) {
    const players = [atRandom, exact, myopic, following(await pretrain(domain, seed))];
    OPT_INS.forEach((rate, k) => {
      const random = new Random(seed, 'unseen arms', rate);
      const people = Math.round(rate * domain.people);
      const worlds = Array.from({ length: WORLDS }, () => domain.world(people, random));
      trials[k].push(players.map((player) => rewardOf(player, domain, worlds)));
    });
  }
  return trials.map((seeds, k) => {
    const rewards = (player: number): string => meanAndError(seeds.map((trial) => trial[player]));
    const shares = (player: number): number[] =>
      seeds.map((trial) => shareOfLift(trial[player], trial[0], trial[1]));
    return {
      Domain: domain.name,
      'Opt-in': `${100 * OPT_INS[k]}%`,
      Random: rewards(0),
      Lagrangian: rewards(1),
      PreFeRMAB: rewards(3),
      'Published random, PreFeRMAB': PUBLISHED[domain.name][k],
      "Myopic's share": meanAndError(shares(2), 3),
      "PreFeRMAB's share": meanAndError(shares(3), 3),
      'At least 0.9': verdict(mean(shares(3)) >= TARGET),
    };
  });
}

export default async function run(): Promise<void> {
  const rows = [];
  for (const domain of DOMAINS) rows.push(...(await onUnseenArms(domain)));
  printTable("PreFeRMAB on unseen arms: reward, and share of the Lagrangian planner's lift", rows);
}
