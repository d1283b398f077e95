import type { Policy } from '../src/engine/contracts/planner.js';
import { Random } from '../src/engine/numeric/random.js';
import { mean } from '../src/engine/numeric/statistics.js';
import { ddlpo } from '../src/engine/planners/ddlpo.js';
import { HORIZON, SUBEPOCHS } from '../src/engine/planners/ddlpo/agent.js';
import { CAPACITY, TEAMS } from '../src/engine/planners/ddlpo/population.js';
import { prefermab } from '../src/engine/planners/prefermab.js';
import type { Domain } from '../src/engine/simulation/domain.js';
import { atRandom, following, restarts, rewardOf, SEEDS, trainOn } from './ddlpo/arena.js';
import { DOMAINS, pretrain } from './ddlpo/pretraining.js';
import { figure, meanAndError, printTable, verdict } from './measure.js';

const RUNS = 50;
const LADDER = [1, 2, 4, 8, 16, 32];
const FULL = ddlpo.options.epochs.default;
/** A policy has reached DDLPO's reward when it has this much of DDLPO's lift over random. */
const REACHED = 0.99;
const SAMPLES_PER_EPOCH = SUBEPOCHS * HORIZON * TEAMS * CAPACITY;

/** Each rung is a training of its own, so that neither method is cut short in mid-schedule. */
async function epochsNeeded(
  train: (epochs: number) => Promise<Policy>,
  reaches: (policy: Policy) => boolean,
): Promise<number | undefined> {
  for (const epochs of LADDER) if (reaches(await train(epochs))) return epochs;
  return undefined;
}

async function onDomain(domain: Domain): Promise<Record<string, string>> {
  const previous = await pretrain(domain, SEEDS[0]);
  const afresh: number[] = [];
  const tuned: (number | undefined)[] = [];
  let ready = 0;
  for (const seed of SEEDS) {
    const random = new Random(seed, 'fine-tuning');
    const world = domain.world(domain.people, random);
    const worlds = restarts(world, RUNS, random);
    const chance = rewardOf(atRandom, domain, worlds);
    const lift = (policy: Policy): number => rewardOf(following(policy), domain, worlds) - chance;
    const fromNothing = (epochs: number): Promise<Policy> =>
      trainOn(ddlpo, world, domain, { seed, epochs });
    const fineTune = (fineTuning: number): Promise<Policy> =>
      trainOn(prefermab, world, domain, { seed, previous, fineTuning });

    const goal = REACHED * lift(await fromNothing(FULL));
    const reaches = (policy: Policy): boolean => lift(policy) >= goal;
    afresh.push((await epochsNeeded(fromNothing, reaches)) ?? FULL);
    const isReady = reaches(previous);
    if (isReady) ready++;
    tuned.push(isReady ? 0 : await epochsNeeded(fineTune, reaches));
  }
  // One that never got there is charged a whole training from nothing.
  const charged = tuned.map((epochs) => epochs ?? FULL);
  const samples = (epochs: number[]): string =>
    meanAndError(
      epochs.map((count) => (count * SAMPLES_PER_EPOCH) / domain.people),
      0,
    );
  return {
    Domain: domain.name,
    "DDLPO's samples per arm": samples(afresh),
    "Fine-tuning's": samples(charged),
    'Epochs by seed': `${afresh.join(', ')} against ${tuned.map((epochs) => epochs ?? 'never').join(', ')}`,
    'Needed none': `${ready} of ${SEEDS.length}`,
    'Ratio (published: 0.125)': figure(mean(charged) / mean(afresh)),
    Fewer: verdict(mean(charged) < mean(afresh)),
  };
}

export default async function run(): Promise<void> {
  const rows = [];
  for (const domain of DOMAINS) rows.push(await onDomain(domain));
  printTable("Samples to reach DDLPO's reward on new arms", rows);
}
