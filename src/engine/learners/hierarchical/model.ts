import { armCount, armSize, engagementRewards } from '../../bandit/arms.js';
import type { Arms } from '../../bandit/arms.js';
import { emptyIndexTable, whittleIndices } from '../../bandit/whittle.js';
import type { IndexTable } from '../../bandit/whittle.js';
import type { Cohort } from '../../cohort/cohort.js';
import { spellsOf } from '../../cohort/covariates.js';
import type { Moments } from '../../cohort/transitions.js';
import type { DynamicsModel, Model, ModelParts } from '../../contracts/model.js';
import { addScaled } from '../../numeric/linear.js';
import type { Random } from '../../numeric/random.js';
import { Dynamics } from './dynamics.js';
import type { Component } from './fit.js';
import { factorsOf } from './inputs.js';
import type { Reading } from './inputs.js';
import type { Structure } from './latent.js';
import { layoutOf } from './layout.js';
import { posteriorMeans } from './posterior.js';
import type { Quantity } from './posterior.js';
import { featureScores, TermInputs } from './terms.js';
import type { Term } from './terms.js';
import { drawParameters } from './uncertainty.js';

interface Settings {
  readonly stateCount: number;
  readonly reading: Reading;
  readonly terms: readonly Term[];
}

interface SavedSettings extends Settings {
  readonly components: readonly { structure: Structure; share: number }[];
}

const chances = (stateCount: number): Quantity => ({
  width: armSize(stateCount),
  readerOf: (arms) => () => arms.transitions,
});

/** Each row holds a node's indices and then its flag, so that one pass averages both. */
function indexRows(arms: Arms, discount: number): () => Float64Array {
  const size = arms.stateCount;
  const payoff = { discount, rewards: engagementRewards(size) };
  const table = emptyIndexTable(armCount(arms), size);
  const rows = new Float64Array(armCount(arms) * (size + 1));
  return () => {
    const { indices, indexable } = whittleIndices(arms, payoff, table);
    for (let node = 0; node < indexable.length; node++) {
      for (let k = 0; k < size; k++) rows[node * (size + 1) + k] = indices[node * size + k];
      rows[node * (size + 1) + size] = indexable[node];
    }
    return rows;
  };
}

const indices = (stateCount: number, discount: number): Quantity => ({
  width: stateCount + 1,
  readerOf: (arms) => indexRows(arms, discount),
});

/** From the means of `indexRows`. An arm counts as indexable if most of its posterior is. */
function tableOf(means: Float64Array, size: number): IndexTable {
  const table = emptyIndexTable(means.length / (size + 1), size);
  for (let moment = 0; moment < table.indexable.length; moment++) {
    for (let k = 0; k < size; k++)
      table.indices[moment * size + k] = means[moment * (size + 1) + k];
    table.indexable[moment] = Math.round(means[moment * (size + 1) + size]);
  }
  return table;
}

/** Predicts and ranks by posterior means, so each new period sharpens it without retraining. */
export class HierarchicalModel implements DynamicsModel {
  readonly method = 'hierarchical';
  readonly stateCount: number;
  readonly features: Model['features'];

  constructor(
    private readonly settings: Settings,
    private readonly components: readonly Component[],
  ) {
    this.stateCount = settings.stateCount;
    this.features = settings.reading.encoding;
  }

  static restore({ settings, weights }: ModelParts): HierarchicalModel {
    const { components, ...rest } = settings as SavedSettings;
    const filled = components.map((component, k) => ({
      ...component,
      shared: weights[`shared${k}`],
      weights: weights[`terms${k}`],
      uncertainty:
        `curvature${k}` in weights
          ? { curvature: weights[`curvature${k}`], spreads: weights[`spreads${k}`] }
          : undefined,
    }));
    return new HierarchicalModel(rest, filled);
  }

  parts(): ModelParts {
    const components = this.components.map(({ structure, share }) => ({ structure, share }));
    const weights = this.components.flatMap(({ shared, weights: terms, uncertainty }, k) =>
      Object.entries({ shared, terms, ...uncertainty }).map(
        ([name, values]) => [`${name}${k}`, values] as const,
      ),
    );
    const settings: SavedSettings = { ...this.settings, components };
    return { method: this.method, settings, weights: Object.fromEntries(weights) };
  }

  transitions(cohort: Cohort, moments: Moments): Arms {
    const { stateCount } = this;
    const [transitions] = this.average(cohort, moments, [chances(stateCount)]);
    return { stateCount, transitions };
  }

  /** The model at one draw of what everyone shares: a structure, and its parameters. */
  drawShared(random: Random): HierarchicalModel {
    const component = this.components[random.category(this.components.map(({ share }) => share))];
    const drawn = {
      structure: component.structure,
      share: 1,
      ...drawParameters(component, random),
    };
    return new HierarchicalModel(this.settings, [drawn]);
  }

  /** What is shared is drawn first, so that one seed gives the same to every batch of people. */
  draw(cohort: Cohort, moments: Moments, random: Random): Arms {
    const { stateCount } = this;
    const drawn = this.drawShared(random);
    const lots = Float64Array.from(cohort.ids, () => random.uniform());
    const [transitions] = drawn.average(cohort, moments, [chances(stateCount)], lots);
    return { stateCount, transitions };
  }

  indices(cohort: Cohort, moments: Moments, discount: number): IndexTable {
    const [means] = this.average(cohort, moments, [indices(this.stateCount, discount)]);
    return tableOf(means, this.stateCount);
  }

  indicesWithTransitions(cohort: Cohort, moments: Moments, discount: number): IndexTable & Arms {
    const { stateCount } = this;
    const both = [indices(stateCount, discount), chances(stateCount)];
    const [means, transitions] = this.average(cohort, moments, both);
    return { ...tableOf(means, stateCount), stateCount, transitions };
  }

  private average(
    cohort: Cohort,
    moments: Moments,
    quantities: readonly Quantity[],
    lots?: Float64Array,
  ): Float64Array[] {
    const { reading, terms, stateCount } = this.settings;
    const spells = spellsOf(cohort);
    const inputs = new TermInputs(factorsOf(reading, spells), spells.ids.length);
    const blends = quantities.map(({ width }) => new Float64Array(moments.person.length * width));
    for (const { structure, share, shared, weights } of this.components) {
      const dynamics = new Dynamics(layoutOf(structure, stateCount), shared);
      const scores = featureScores(terms, weights, inputs);
      const means = posteriorMeans(cohort, moments, {
        reading,
        dynamics,
        spells,
        scores,
        quantities,
        lots,
      });
      blends.forEach((blend, k) => {
        addScaled(blend, share, means[k]);
      });
    }
    return blends;
  }
}
