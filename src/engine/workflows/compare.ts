import { AUTO, checkSuits, learnerNamed, LEARNERS, METHODS, OUTCOME_MODEL } from '../catalogue.js';
import { subCohort } from '../cohort/cohort.js';
import { againstNothing } from '../cohort/actions.js';
import type { Cohort } from '../cohort/cohort.js';
import { namedCovariates } from '../cohort/covariates.js';
import { CALL } from '../cohort/history.js';
import { positionsWhere } from '../cohort/folds.js';
import { periodUnit } from '../cohort/periods.js';
import { pickTransitions, transitionsOf } from '../cohort/transitions.js';
import { hasDynamics } from '../contracts/model.js';
import type { DynamicsModel } from '../contracts/model.js';
import { callEffects } from '../evaluation/doubly-robust.js';
import { ESTIMATORS } from '../evaluation/estimators.js';
import type { Gain, World } from '../evaluation/estimators.js';
import type { Forecast } from '../evaluation/forecast.js';
import { cutToRange } from '../numeric/intervals.js';
import { withoutLeaks } from '../validity/leaks.js';
import { mean, sum } from '../numeric/statistics.js';
import type { Choice } from './choice.js';
import { runFitTasks } from './fit-task.js';
import type { Fitted, Runtime } from './fit-task.js';
import { lacksOf, nothingToLearn, unusedActions } from './lacks.js';
import { chooseNested, FOLD_PAIRS } from './nested-choice.js';
import { learningStudy } from './sample.js';
import { checkSettings } from './settings.js';
import { FOLDS } from './study.js';
import type { Study, StudySettings } from './study.js';
import { beatsRandom, harmSentence, harmShown, noVerdict } from './evidence.js';

export interface CompareSettings extends StudySettings {
  /** By default, every method that suits the cohort. */
  readonly methods?: readonly string[];
}

export interface Contender {
  readonly method: string;
  /** By estimator. For each, the intervals of all the methods hold together. */
  readonly gains: Readonly<Record<string, Gain>>;
  readonly beatsRandom: boolean;
  readonly logLoss: number;
  /** Spent on its fits. */
  readonly seconds: number;
}

export interface Comparison {
  /** Empty where the history can bear no comparison. */
  readonly methods: readonly Contender[];
  readonly choice: Choice | null;
  /** Those that were allowed for. Absent if there were none. */
  readonly covariates?: readonly string[];
  readonly verdict: string;
  readonly warnings: readonly string[];
}

function restore({ parts }: Fitted): DynamicsModel {
  const model = learnerNamed(parts.method).restore(parts);
  if (!hasDynamics(model)) throw new Error(`${model.method} cannot be simulated.`);
  return model;
}

/** The held-out people of a fold, each at the start of their last transition. */
function worldOf(study: Study, outcome: Fitted, judged: Fitted): World {
  const cohort = subCohort(study.cohort, judged.people);
  const all = transitionsOf(cohort);
  const last = pickTransitions(
    all,
    positionsWhere(all.row.length, (i) => all.person[i + 1] !== all.person[i]),
  );
  const { indices } = restore(judged).indices(cohort, last, study.discount);
  return { arms: restore(outcome).transitions(cohort, last), states: last.from, indices };
}

function verdictOf(contenders: readonly Contender[]): string {
  const winners = contenders.filter((one) => one.beatsRandom).map(({ method }) => method);
  if (winners.length === 0) return 'No method is shown to beat random calling.';
  return `Shown to beat random calling, on held-out people: ${winners.join(', ')}.`;
}

function harmOf(study: Study, heldOut?: readonly Forecast[]): string[] {
  const harm = harmShown(study, heldOut);
  return harm ? [harmSentence(harm, periodUnit(study.cohort.calendar))] : [];
}

/** Judges several methods on the same held-out people. */
export async function compare(
  whole: Cohort,
  settings: CompareSettings,
  runtime: Runtime = {},
): Promise<Comparison> {
  checkSettings({ budget: settings.budget, discount: settings.discount, seed: settings.seed });
  const { cohort, warnings: leaks } = withoutLeaks(whole);
  const suited = METHODS.filter(({ maxStates = Infinity }) => cohort.stateCount <= maxStates);
  const asked = [...new Set(settings.methods ?? suited.map(({ name }) => name))];
  for (const method of asked) checkSuits(method, cohort);
  const { study, notes } = learningStudy(againstNothing(cohort, CALL), settings);
  const lack = nothingToLearn(study);
  const warnings = [
    ...leaks,
    ...notes,
    ...(lack ? [lack] : lacksOf(study)),
    ...unusedActions(cohort, CALL),
  ];
  const { assessment } = study;
  if (assessment.obstacle) {
    const verdict = [noVerdict(assessment), ...harmOf(study)].join(' ');
    return { methods: [], choice: null, verdict, warnings };
  }

  const candidates = asked.includes(AUTO.name) ? AUTO.candidates : [];
  const needed = [OUTCOME_MODEL, ...candidates, ...asked];
  const fitted = LEARNERS.map(({ name }) => name).filter((name) => needed.includes(name));
  const attemptsOf = (methods: string[]): { method: string }[] =>
    methods.map((method) => ({ method }));
  const fits = await runFitTasks(
    [
      ...FOLDS.map((fold) => study.task(attemptsOf(fitted), [fold])),
      ...(candidates.length > 0 ? FOLD_PAIRS : []).map((pair) =>
        study.task(attemptsOf(candidates), pair),
      ),
    ],
    runtime,
  );
  const fitsOf = (method: string): Fitted[] =>
    FOLDS.map((fold) => fits[fold][fitted.indexOf(method)]);
  const inner = fits.slice(FOLDS.length);
  const outer = FOLDS.map((fold) => candidates.map((method) => fitsOf(method)[fold]));
  const auto = inner.length > 0 ? chooseNested(study, candidates, outer, inner) : undefined;

  const { log, discount, budgetShare } = study;
  const outcome = fitsOf(OUTCOME_MODEL);
  const expected = study.join(outcome);
  const effects = callEffects(log, expected.next);
  const contenders = asked.map((method): Contender => {
    const nested = method === AUTO.name ? auto : undefined;
    const byFold = nested?.byFold ?? fitsOf(method);
    const heldOut = study.join(byFold);
    const worlds = (): World[] =>
      FOLDS.map((fold) => worldOf(study, outcome[fold], byFold[fold])).filter(
        ({ states }) => states.length > 0,
      );
    const judged = {
      log,
      effects,
      chances: study.chances(heldOut),
      worlds,
      discount,
      budgetShare,
      among: asked.length,
    };
    const gains = ESTIMATORS.map(
      (one) => [one.name, cutToRange(one.gain(judged), one.horizon)] as const,
    );
    return {
      method,
      gains: Object.fromEntries(gains),
      beatsRandom: beatsRandom(assessment, gains[0][1]),
      logLoss: mean(heldOut.logLoss),
      seconds: sum((nested ? [...outer, ...inner].flat() : byFold).map(({ seconds }) => seconds)),
    };
  });
  return {
    methods: contenders,
    choice: auto?.choice ?? null,
    ...namedCovariates(cohort),
    verdict: [verdictOf(contenders), ...harmOf(study, [expected, expected])].join(' '),
    warnings,
  };
}
