import { OUTCOME_MODEL } from '../src/engine/catalogue.js';
import { positionsWhere } from '../src/engine/cohort/folds.js';
import { transitionsOf } from '../src/engine/cohort/transitions.js';
import { assign, newLottery } from '../src/engine/evaluation/trials/assignment.js';
import { powerOf } from '../src/engine/evaluation/trials/power.js';
import { Random } from '../src/engine/numeric/random.js';
import { mean, sum } from '../src/engine/numeric/statistics.js';
import type { Estimate } from '../src/engine/numeric/statistics.js';
import { SHAPES } from '../src/engine/simulation/made-up-dynamics.js';
import { madeUpProgram } from '../src/engine/simulation/made-up-program.js';
import type { MadeUpProgram, ProgramDesign } from '../src/engine/simulation/made-up-program.js';
import { simulate } from '../src/engine/simulation/simulator.js';
import type { Policy } from '../src/engine/simulation/simulator.js';
import { audit } from '../src/engine/workflows/audit.js';
import { scopeOf } from '../src/engine/workflows/audit/scope.js';
import { trialOf } from '../src/engine/workflows/audit/trial.js';
import { plan } from '../src/engine/workflows/plan.js';
import { train } from '../src/engine/workflows/train.js';
import { engagedWeeks, trueEffect } from './audit-truth.js';
import { printTable, verdict } from './measure.js';

const PROGRAMS = Number(process.env.CALLPLAN_BENCH_PROGRAMS ?? 500);
const PEOPLE = 400;
const WEEKS = 10;
const CALL_SHARE = 0.1;
const TRIAL_CALL_SHARE = 0.3;
const TRIAL_WEEKS = 6;
const LOGGERS = ['At random', "Callplan's lists", 'Staff, with no propensity'] as const;
type Logger = (typeof LOGGERS)[number];

interface Outcome {
  readonly logger: Logger;
  /** Whether each interval held its truth, where that is known. */
  readonly held: Readonly<Record<string, boolean | undefined>>;
  /** Only where calls do nothing. */
  readonly claimedHelp?: boolean;
}

const holds = ({ low, high }: Pick<Estimate, 'low' | 'high'>, truth: number): boolean =>
  low <= truth && truth <= high;

/** Calls do nothing in one program of four, and one in seven has gaps. */
function designOf(seed: number): Partial<ProgramDesign> & { effect: number } {
  const [effect, gaps] = [seed % 4 === 0 ? 0 : 1, seed % 7 === 0 ? 0.05 : 0];
  return {
    seed,
    effect,
    gaps,
    people: PEOPLE,
    weeks: WEEKS,
    callShare: CALL_SHARE,
    shape: SHAPES[seed % SHAPES.length],
  };
}

/** Callplan learns from a few random weeks, and then makes its lists with the service's defaults. */
async function loggedBy(
  logger: Logger,
  seed: number,
): Promise<{ program: MadeUpProgram; start?: number }> {
  if (logger !== "Callplan's lists") {
    return {
      program: madeUpProgram({
        ...designOf(seed),
        calling: logger === 'At random' ? 'random' : 'targeted',
      }),
    };
  }
  const first = madeUpProgram({ ...designOf(seed), weeks: 4 });
  const settings = { budget: CALL_SHARE * PEOPLE, explore: 0.1, cooldown: 3, seed };
  const trained = await train(first.cohort, { ...settings, method: OUTCOME_MODEL });
  const policy: Policy = (cohort, period) => plan(cohort, trained, { ...settings, period });
  const { program } = await simulate(first, policy, { periods: WEEKS, seed });
  return { program, start: first.period };
}

async function auditOne(seed: number): Promise<Outcome> {
  const logger = LOGGERS[seed % LOGGERS.length];
  const { program, start = -Infinity } = await loggedBy(logger, seed);
  const { cohort, truth } = program;
  const found = await audit(cohort, { seed, start: Number.isFinite(start) ? start : undefined });
  const rows = transitionsOf(cohort);
  const chance = (i: number): number => cohort.history.propensity[rows.row[i]];
  const idle = designOf(seed).effect === 0;

  const held: Record<string, boolean | undefined> = {};
  for (const { horizon, callEffect, listedEffect } of found.effects) {
    // Later calls that depend on the state leave no closed form, unless calls do nothing.
    if (horizon > 1 && logger !== 'At random' && !idle) continue;
    const counts = (i: number): boolean =>
      rows.period[i] >= start &&
      rows.period[i] + horizon <= program.period &&
      chance(i) !== 0 &&
      chance(i) !== 1;
    const kept = [...positionsWhere(rows.row.length, counts)];
    const effects = kept.map((i) =>
      trueEffect(truth, rows.person[i], rows.from[i], horizon, CALL_SHARE),
    );
    const weights = kept.map((i) => (Number.isNaN(chance(i)) ? rows.action[i] : chance(i)));
    const onListed = sum(effects.map((effect, k) => effect * weights[k])) / sum(weights);
    held[`listedEffect, ${horizon}`] = listedEffect ? holds(listedEffect, onListed) : undefined;
    held[`callEffect, ${horizon}`] = callEffect ? holds(callEffect, mean(effects)) : undefined;
  }
  return { logger, held, claimedHelp: idle ? found.verdict.finding === 'helped' : undefined };
}

/** Half are called at random and half never. Power is worked out beforehand, for the true effect. */
async function trialOne(
  seed: number,
): Promise<{ held?: boolean; shown: boolean; power: number | null }> {
  const first = madeUpProgram({ ...designOf(seed), weeks: TRIAL_WEEKS + 1, callShare: 0, gaps: 0 });
  const everyone = Int32Array.from(first.cohort.ids.keys());
  const lottery = newLottery(first.cohort, { seed, shares: [1, 1], stratifyBy: ['site'] });
  const { arms } = assign(lottery, first.cohort, everyone, first.period);
  const propensity = Float64Array.from(arms, (arm) => arm * TRIAL_CALL_SHARE);
  const random = new Random(seed, 'trial calls');
  const policy: Policy = () => ({
    listed: [...everyone.filter((person) => random.chance(propensity[person]))],
    propensity,
  });
  const { program } = await simulate(first, policy, { periods: TRIAL_WEEKS, seed });

  const under = (call: number): number =>
    mean(
      Array.from(first.states, (state, person) =>
        engagedWeeks(first.truth, person, state, new Array<number>(TRIAL_WEEKS).fill(call)),
      ),
    );
  const gain = under(TRIAL_CALL_SHARE) - under(0);
  const names = ['control', 'called'];
  const planned = names.map((name, arm) => ({
    name,
    people: PEOPLE / 2,
    budget: (arm * TRIAL_CALL_SHARE * PEOPLE) / 2,
  }));
  const effectPer100Calls = (100 * gain) / (TRIAL_CALL_SHARE * TRIAL_WEEKS);
  const [{ power }] = powerOf(first.cohort, {
    arms: planned,
    control: 0,
    periods: TRIAL_WEEKS,
    effectPer100Calls,
  }).arms;
  const scope = scopeOf(program.cohort, {
    start: first.period,
    trialArm: Array.from(arms, (arm) => names[arm]),
  });
  // It is judged as a trial from elsewhere would be, and so may get no verdict.
  const result = trialOf(scope, 'control', undefined).trial.at(0);
  return { held: result && holds(result, gain), shown: result?.shown ?? false, power };
}

function share(answers: readonly (boolean | undefined)[]): string {
  const known = answers.filter((answer) => answer !== undefined);
  return `${(100 * mean(known.map(Number))).toFixed(1)}% of ${known.length}`;
}

function printAudits(outcomes: readonly Outcome[]): void {
  const sets = [
    ...LOGGERS.map((name) => [name, outcomes.filter(({ logger }) => logger === name)] as const),
    ['All', outcomes] as const,
  ];
  const row = (
    figure: string,
    answerOf: (outcome: Outcome) => boolean | undefined,
  ): Record<string, string> => ({
    Figure: figure,
    ...Object.fromEntries(sets.map(([name, some]) => [name, share(some.map(answerOf))])),
  });
  const figures = Object.keys(outcomes[0].held);
  printTable(`95% intervals that held the truth, in made-up programs of ${PEOPLE} people`, [
    ...figures.map((figure) => row(`${figure}-week`, ({ held }) => held[figure])),
    row('Said "helped" where calls did nothing', ({ claimedHelp }) => claimedHelp),
  ]);
  const rates = figures
    .slice(0, 2)
    .map((figure) => mean(outcomes.map(({ held }) => +(held[figure] ?? false))));
  console.log(
    `\nBoth next-week intervals hold 92 to 98% of the time: ${verdict(rates.every((rate) => rate >= 0.92 && rate <= 0.98))}`,
  );
}

export default async function (): Promise<void> {
  const outcomes = [];
  const trials = [];
  for (let seed = 0; seed < PROGRAMS; seed++) {
    outcomes.push(await auditOne(seed));
    trials.push(await trialOne(seed));
  }
  printAudits(outcomes);
  const helping = trials.filter(({ power }) => power !== null);
  printTable(`Made-up trials of ${PEOPLE} people over ${TRIAL_WEEKS} weeks`, [
    {
      'Interval held the truth': share(trials.map(({ held }) => held)),
      'Shown where calls did nothing': share(
        trials.map(({ shown, power }) => (power === null ? shown : undefined)),
      ),
      'Shown where they helped': share(helping.map(({ shown }) => shown)),
      'Power predicted': `${(100 * mean(helping.map(({ power }) => power ?? 0))).toFixed(1)}%`,
    },
  ]);
}
