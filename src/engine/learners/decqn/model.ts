import type { Arms } from '../../bandit/arms.js';
import type { IndexTable } from '../../bandit/whittle.js';
import type { Cohort } from '../../cohort/cohort.js';
import type { Moments } from '../../cohort/transitions.js';
import type { DynamicsModel, Model, ModelParts } from '../../contracts/model.js';
import type { OptionValues } from '../../contracts/options.js';
import { applyNetwork, networkToWeights } from '../../neural/network.js';
import type { Network } from '../../neural/network.js';
import { withBase } from '../network/nested-parts.js';
import type { Form } from './forms.js';
import { headsOf } from './heads.js';
import { observationWidth, observerOf } from './observations.js';
import type { View } from './observations.js';

/** Everything about a utility model but its weights. */
export interface Design<Values = OptionValues> {
  readonly method: string;
  readonly options: Values;
  readonly view: View;
  /** The log-odds of a call in the log that it learned from. */
  readonly usualOdds: number;
}

/**
 * Ranks by a network's utilities. Those say nothing of chances, so a calibrated companion answers for
 * the figures that callers read and for a state that went unseen. It plays no part in an index.
 */
export class UtilityModel implements DynamicsModel {
  readonly method: string;
  readonly stateCount: number;
  readonly features: Model['features'];
  readonly draw: Model['draw'];

  constructor(
    private readonly design: Design,
    private readonly form: Form,
    private readonly network: Network,
    private readonly companion: DynamicsModel,
  ) {
    this.method = design.method;
    this.stateCount = design.view.stateCount;
    this.features = design.view.encoding;
    this.draw = companion.draw?.bind(companion);
  }

  parts(): ModelParts {
    return withBase(this.design, networkToWeights(this.network), this.companion);
  }

  transitions(cohort: Cohort, moments: Moments): Arms {
    return this.companion.transitions(cohort, moments);
  }

  /** The discount is the one that it was trained with. */
  indices(cohort: Cohort, moments: Moments): IndexTable {
    const { view, usualOdds } = this.design;
    const { stateCount } = this;
    const count = moments.person.length;
    const width = observationWidth(view);
    const observe = observerOf(view, cohort, moments);
    const observations = new Float32Array(count * width);
    const indices = new Float64Array(count * stateCount);
    for (let state = 0; state < stateCount; state++) {
      for (let i = 0; i < count; i++) observe(i, state, observations, i * width);
      const heads = headsOf(applyNetwork(this.network, observations), usualOdds);
      this.form.indices(heads).forEach((index, i) => (indices[i * stateCount + state] = index));
    }
    return { indices, indexable: new Uint8Array(count).fill(1) };
  }
}
