import type { Cohort } from '../cohort/cohort.js';
import { spellsOf } from '../cohort/covariates.js';
import { transitionsOf } from '../cohort/transitions.js';
import type { Transitions } from '../cohort/transitions.js';
import type { Learned, Learner, OnProgress } from '../contracts/learner.js';
import type { DynamicsModel } from '../contracts/model.js';
import { fit } from './hierarchical/fit.js';
import { factorsOf, fitReading } from './hierarchical/inputs.js';
import { HierarchicalModel } from './hierarchical/model.js';
import { tally } from './hierarchical/tallies.js';
import { TermInputs } from './hierarchical/terms.js';

const options = {};

export function fitHierarchical(
  cohort: Cohort,
  transitions: Transitions,
  onProgress?: OnProgress,
): Learned<HierarchicalModel> {
  const { stateCount } = cohort;
  const spells = spellsOf(cohort);
  const reading = fitReading(cohort, transitions, spells);
  const inputs = new TermInputs(factorsOf(reading, spells), spells.ids.length);
  const tallies = tally(cohort, transitions, reading, spells);
  const { terms, components, curve } = fit(tallies, inputs, stateCount, onProgress);
  const model = new HierarchicalModel({ stateCount, reading, terms }, components);
  return { model, curve, warnings: [] };
}

export const hierarchical: Learner<typeof options, DynamicsModel> = {
  name: 'hierarchical',
  description:
    "Learns from features and from each person's own history, and lets the data decide how far " +
    'the effect of a call varies.',
  options,

  learn: ({ cohort, onProgress }) =>
    Promise.resolve(fitHierarchical(cohort, transitionsOf(cohort), onProgress)),

  restore: (parts) => HierarchicalModel.restore(parts),
};
