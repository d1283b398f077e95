import { OUTCOME_MODEL } from '../src/engine/catalogue.js';
import type { Cohort } from '../src/engine/cohort/cohort.js';
import { InputError } from '../src/engine/input-error.js';
import { mean } from '../src/engine/numeric/statistics.js';
import { audit } from '../src/engine/workflows/audit.js';
import { plan } from '../src/engine/workflows/plan.js';
import { train } from '../src/engine/workflows/train.js';
import { readCohort } from '../src/files/cohort.js';
import type { FeatureKind } from '../src/files/settings.js';
import { bufferSource } from '../src/files/source.js';
import { printTable, verdict } from './measure.js';
import { byLanguage, filesOf, HISTORIES, TRIALS } from './misleading-programs.js';
import type { Files } from './misleading-programs.js';

const SEEDS = Number(process.env.CALLPLAN_BENCH_PROGRAMS ?? 200);
const MOST_FALSE = 0.07;
const TRAINING = { budget: 50, method: OUTCOME_MODEL };

/** Whether a result claimed an effect, and whether it declined to judge. */
interface Answer {
  readonly claims: boolean;
  readonly declines: boolean;
}

/** A saved model fixes the kinds of its columns. */
async function cohortOf(files: Files, featureKinds?: readonly FeatureKind[]): Promise<Cohort> {
  const beneficiaries = bufferSource('register', files.beneficiaries);
  const history = bufferSource('history', files.history);
  return (await readCohort({ beneficiaries, history }, { featureKinds })).cohort;
}

async function unlessRefused(answer: () => Promise<Answer>): Promise<Answer> {
  try {
    return await answer();
  } catch (error) {
    if (error instanceof InputError) return { claims: false, declines: true };
    throw error;
  }
}

/** A figure that cannot be counts as a false claim. */
function audited(cohort: Cohort, control?: string): Promise<Answer> {
  return unlessRefused(async () => {
    const { verdict: found, callEffect, listedEffect } = await audit(cohort, { control });
    const impossible = [callEffect, listedEffect].some(
      (one) => one && (one.low < -1 || one.high > 1),
    );
    const declines = found.finding === 'unknown';
    return { claims: impossible || (!declines && found.finding !== 'not-shown'), declines };
  });
}

function trained(cohort: Cohort): Promise<Answer> {
  return unlessRefused(async () => {
    const { evaluation, harm } = (await train(cohort, TRAINING)).report;
    if (!evaluation) return { claims: !!harm, declines: !harm };
    return {
      claims: evaluation.callsHelp || evaluation.beatsRandom || !!harm,
      declines: false,
    };
  });
}

const RECODINGS: readonly ((register: string) => string)[] = [
  (text) => text.replace(/,(Hi|Ma|Ur)[a-z]+/g, ',$1'),
  (text) => text.replaceAll('Urdu', 'ur'),
  (text) => text.replace(/Hindi|Marathi|Urdu/g, ''),
  (text) => text.replace(/,(\d+)$/gm, (_, age: string) => `,${12 * Number(age)}`),
];

/** A model of one program meets the people of another, whose register may have been recoded. */
async function reused(seed: number, recode: (register: string) => string): Promise<Answer> {
  const model = await train(await cohortOf(byLanguage([0.25, 0, 0], seed, 300)), TRAINING);
  const later = byLanguage([0.25, 0, 0], -1 - seed, 300);
  const recoded = { ...later, beneficiaries: recode(later.beneficiaries) };
  return unlessRefused(async () => {
    const cohort = await cohortOf(recoded, model.model.features);
    return { claims: plan(cohort, model, TRAINING).listed.length > 0, declines: false };
  });
}

async function overSeeds(
  answer: (seed: number) => Promise<Answer>,
): Promise<{ claims: number; declines: number }> {
  const answers: Answer[] = [];
  for (let seed = 0; seed < SEEDS; seed++) answers.push(await answer(seed));
  const shareOf = (part: keyof Answer): number => mean(answers.map((one) => +one[part]));
  return { claims: shareOf('claims'), declines: shareOf('declines') };
}

const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;

export default async function (): Promise<void> {
  const rows: { Case: string; By: string; claims: number; declines: number }[] = [];
  const add = async (
    name: string,
    by: string,
    answer: (seed: number) => Promise<Answer>,
  ): Promise<void> => {
    rows.push({ Case: name, By: by, ...(await overSeeds(answer)) });
  };
  for (const [name, designOf] of Object.entries(TRIALS)) {
    await add(name, 'audit', async (seed) =>
      audited(await cohortOf(filesOf(designOf(seed), seed)), 'control'),
    );
  }
  for (const [name, designOf] of Object.entries(HISTORIES)) {
    const cohortAt = (seed: number): Promise<Cohort> => cohortOf(filesOf(designOf(seed), seed));
    await add(name, 'audit', async (seed) => audited(await cohortAt(seed)));
    await add(name, 'plan', async (seed) => trained(await cohortAt(seed)));
  }
  await add('a column was recoded', 'plan --model', (seed) =>
    reused(seed, RECODINGS[seed % RECODINGS.length]),
  );
  printTable(
    `Made-up programs with nothing to find, ${SEEDS} of each`,
    rows.map(({ claims, declines, ...row }) => ({
      ...row,
      'False findings': percent(claims),
      'No verdict': percent(declines),
    })),
  );
  console.log(
    `\nFalse findings in at most 7%: ${verdict(rows.every(({ claims }) => claims <= MOST_FALSE))}`,
  );

  const found = {
    'A fair trial': async (seed: number) =>
      audited(await cohortOf(filesOf(TRIALS['a fair trial'](), seed, 0.2)), 'control'),
    'Arms by a numbered village': async (seed: number) =>
      audited(
        await cohortOf(filesOf(TRIALS['arms by a numbered village'](seed), seed, 0.4)),
        'control',
      ),
    'Calls that harm everyone': async (seed: number) =>
      trained(await cohortOf(byLanguage([-0.1, -0.1, -0.1], seed))),
    'A saved model, and new people in the same coding': (seed: number) =>
      reused(seed, (text) => text),
  };
  const kept = [];
  for (const [name, answer] of Object.entries(found)) {
    kept.push({ Case: name, 'Found, or listed': percent((await overSeeds(answer)).claims) });
  }
  printTable('Made-up programs with something to find', kept);
}
