/**
 * The engine as a library. Whatever is exported here must keep working in every later release, so
 * the learner and planner contracts stay inside.
 */
export type { Arms } from './engine/bandit/arms.js';
export { softTopK, softTopKGradient } from './engine/bandit/soft-top-k.js';
export { whittleGradient } from './engine/bandit/whittle-gradient.js';
export { whittleIndices } from './engine/bandit/whittle.js';
export type { IndexTable, Payoff } from './engine/bandit/whittle.js';
export { buildCohort } from './engine/cohort/cohort.js';
export type { Cohort, CohortSettings } from './engine/cohort/cohort.js';
export { blankRows } from './engine/cohort/history.js';
export type { HistoryRows } from './engine/cohort/history.js';
export type { Feature, People } from './engine/cohort/people.js';
export { InputError } from './engine/input-error.js';
export type { Estimate } from './engine/numeric/statistics.js';
export { refineEquilibrium } from './engine/selection/rota/refine.js';
export type { Game } from './engine/selection/rota/refine.js';
export { madeUpProgram } from './engine/simulation/made-up-program.js';
export type { MadeUpProgram, ProgramDesign } from './engine/simulation/made-up-program.js';
export { simulate } from './engine/simulation/simulator.js';
export type { Policy, Simulation } from './engine/simulation/simulator.js';
export { audit } from './engine/workflows/audit.js';
export type { Audit } from './engine/workflows/audit.js';
export type { AuditSettings } from './engine/workflows/audit/settings.js';
export { compare } from './engine/workflows/compare.js';
export type { CompareSettings, Comparison } from './engine/workflows/compare.js';
export { plan } from './engine/workflows/plan.js';
export type { Entry, Plan, PlanSettings } from './engine/workflows/plan.js';
export { loadModel, saveModel } from './engine/workflows/saved-model.js';
export { train } from './engine/workflows/train.js';
export type { TrainSettings } from './engine/workflows/train.js';
export type { TrainedModel, TrainingReport } from './engine/workflows/trained-model.js';
