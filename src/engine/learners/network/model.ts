import type { Arms } from '../../bandit/arms.js';
import { whittleIndices } from '../../bandit/whittle.js';
import type { IndexTable } from '../../bandit/whittle.js';
import type { Cohort } from '../../cohort/cohort.js';
import type { Moments } from '../../cohort/transitions.js';
import type { DynamicsModel, Model, ModelParts } from '../../contracts/model.js';
import { applyNetwork, networkFromWeights, networkToWeights } from '../../neural/network.js';
import type { Network } from '../../neural/network.js';
import { anchorAt, armsFromOutputs } from './head.js';
import { inputsAt } from './inputs.js';
import type { Sight } from './inputs.js';
import { baseParts, withBase } from './nested-parts.js';

/** Everything about a network model but its weights. */
export interface Design {
  readonly method: string;
  readonly stateCount: number;
  readonly sight: Sight;
  /** What the network adjusts: the base model's arms, or one arm of chances for everyone. */
  readonly anchor: 'base' | readonly number[];
}

/** A network's inputs, and the log-chances that its outputs adjust. */
export function prepare(
  { stateCount, sight, anchor }: Design,
  cohort: Cohort,
  moments: Moments,
  baseArms: Arms | undefined,
): { inputs: Float32Array; anchor: Float64Array } {
  const start =
    anchor === 'base' ? baseArms : { stateCount, transitions: Float64Array.from(anchor) };
  if (!start) throw new Error('A network that adjusts a base model was given none.');
  return { inputs: inputsAt(sight, cohort, moments, baseArms), anchor: anchorAt(start) };
}

/**
 * A network that predicts arms, and ranks by their Whittle indices. One trained for decisions ranks
 * well but is not calibrated, so it keeps a base model to answer for chances.
 */
export class NetworkModel implements DynamicsModel {
  readonly method: string;
  readonly stateCount: number;
  readonly features: Model['features'];
  /** Only where the base model has it: a network alone does not know how unsure it is. */
  declare readonly draw?: Model['draw'];

  constructor(
    private readonly design: Design,
    private readonly network: Network,
    private readonly base?: DynamicsModel,
  ) {
    this.method = design.method;
    this.stateCount = design.stateCount;
    this.features = design.sight.encoding;
    if (base?.draw) this.draw = base.draw.bind(base);
  }

  static restore(
    parts: ModelParts,
    restoreBase?: (parts: ModelParts) => DynamicsModel,
  ): NetworkModel {
    const base = baseParts(parts);
    const network = networkFromWeights(parts.weights);
    return new NetworkModel(parts.settings as Design, network, base && restoreBase?.(base));
  }

  parts(): ModelParts {
    return withBase(this.design, networkToWeights(this.network), this.base);
  }

  transitions(cohort: Cohort, moments: Moments): Arms {
    return this.base?.transitions(cohort, moments) ?? this.predict(cohort, moments);
  }

  indices(cohort: Cohort, moments: Moments, discount: number): IndexTable {
    return whittleIndices(this.predict(cohort, moments), { discount });
  }

  private predict(cohort: Cohort, moments: Moments): Arms {
    const { inputs, anchor } = prepare(
      this.design,
      cohort,
      moments,
      this.base?.transitions(cohort, moments),
    );
    return armsFromOutputs(applyNetwork(this.network, inputs), this.stateCount, anchor);
  }
}
