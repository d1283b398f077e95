import type { Learner } from './contracts/learner.js';
import type { Planner } from './contracts/planner.js';
import { InputError } from './input-error.js';
import { decDfl } from './learners/dec-dfl.js';
import { decqn, decqnBcq, decqnCql, decqnIql, decqnOnestep } from './learners/decqn.js';
import { dfWhittle } from './learners/df-whittle.js';
import { drWhittle } from './learners/dr-whittle.js';
import { hierarchical } from './learners/hierarchical.js';
import { simDfl } from './learners/sim-dfl.js';
import { twoStageMse } from './learners/two-stage-mse.js';
import { twoStage } from './learners/two-stage.js';
import { collapsing } from './planners/collapsing.js';
import { ddlpo } from './planners/ddlpo.js';
import { extremeWhittle } from './planners/extreme-whittle.js';
import { lagrangian } from './planners/lagrangian.js';
import { leastEngaged } from './planners/least-engaged.js';
import { prefermab } from './planners/prefermab.js';
import { random } from './planners/random.js';
import { robust } from './planners/robust.js';
import { roundRobin } from './planners/round-robin.js';
import { thompson } from './planners/thompson.js';
import { ucWhittle } from './planners/uc-whittle.js';
import { whittle } from './planners/whittle.js';
import { wiql } from './planners/wiql.js';
import type { Domain } from './simulation/domain.js';
import { armman } from './simulation/domains/armman.js';
import { thinMargin, wideMargin } from './simulation/domains/margins.js';
import { sis } from './simulation/domains/sis.js';
import { synthetic } from './simulation/domains/synthetic.js';
import { unseenStates } from './simulation/domains/unseen-states.js';

/** A learner that builds on another comes after it, so that one fit can serve both. */
export const LEARNERS: readonly Learner[] = [
  hierarchical,
  twoStage,
  twoStageMse,
  dfWhittle,
  simDfl,
  decDfl,
  drWhittle,
  decqn,
  decqnBcq,
  decqnCql,
  decqnIql,
  decqnOnestep,
];

export const PLANNERS: readonly Planner[] = [
  whittle,
  lagrangian,
  random,
  roundRobin,
  leastEngaged,
  thompson,
  ucWhittle,
  extremeWhittle,
  wiql,
  collapsing,
  ddlpo,
  robust,
  prefermab,
];

/** The papers' made-up worlds, on which any planner can be simulated. */
export const DOMAINS: readonly Domain[] = [
  synthetic,
  armman,
  sis,
  wideMargin,
  thinMargin,
  unseenStates,
];

/** The model whose held-out predictions every method is judged with. */
export const OUTCOME_MODEL = hierarchical.name;

export const AUTO = {
  name: 'auto',
  description:
    'Tries several methods on held-out people, and keeps the first unless another is clearly better.',
  options: {},
  candidates: [hierarchical.name, twoStage.name, drWhittle.name],
};

/** Everything that can be asked for as a method. */
export const METHODS: readonly Pick<Learner, 'name' | 'description' | 'options' | 'maxStates'>[] = [
  AUTO,
  ...LEARNERS,
];

function named<T extends { name: string }>(kind: string, entries: readonly T[], name: string): T {
  const entry = entries.find((candidate) => candidate.name === name);
  if (entry) return entry;
  const names = entries.map((candidate) => candidate.name).join(', ');
  throw new InputError(`There is no ${kind} "${name}". Choose from ${names}.`);
}

export const methodNamed = (name: string): (typeof METHODS)[number] =>
  named('method', METHODS, name);
export const learnerNamed = (name: string): Learner => named('method', LEARNERS, name);
export const plannerNamed = (name: string): Planner => named('planner', PLANNERS, name);
export const domainNamed = (name: string): Domain => named('domain', DOMAINS, name);

export function checkSuits(method: string, { stateCount }: { stateCount: number }): void {
  const { maxStates = Infinity } = methodNamed(method);
  if (stateCount <= maxStates) return;
  throw new InputError(
    `${method} takes at most ${maxStates} states, and the history has ${stateCount}. Choose another method.`,
  );
}
