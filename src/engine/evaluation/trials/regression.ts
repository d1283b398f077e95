import { fitScale } from '../../cohort/encoding.js';
import type { Feature } from '../../cohort/people.js';
import { pValueOf } from '../../numeric/intervals.js';
import { LeastSquares, predict } from '../../numeric/least-squares.js';
import type { DesignRow } from '../../numeric/least-squares.js';
import { sum } from '../../numeric/statistics.js';
import type { Estimate } from '../../numeric/statistics.js';
import { MIN_EVIDENCE } from '../log.js';
import { contrast, intervalOf } from './contrast.js';
import { pooled } from './pooling.js';

/** An error below this is rounding: the fit is exact. */
const EXACT = 1e-9;

export interface ArmTerm extends Estimate {
  readonly pValue: number;
  readonly degreesOfFreedom: number;
  /** The columns fitted. */
  readonly terms: number;
}

/** Columns of which each person uses one. */
interface Block {
  readonly width: number;
  readonly slotOf: (person: number) => number;
  readonly valueOf: (person: number) => number;
}

/** Unlike a model's encoding, this clips nothing, so that any statistics package can repeat it. */
function blockOf(feature: Feature): Block {
  if (feature.kind === 'number') {
    const { values } = feature;
    const { mean, spread } = fitScale(values) ?? {
      mean: values.find(Number.isFinite) ?? 0,
      spread: 1,
    };
    return {
      width: 2,
      slotOf: (person) => +Number.isNaN(values[person]),
      valueOf: (person) => (Number.isNaN(values[person]) ? 1 : (values[person] - mean) / spread),
    };
  }
  const { levels, codes } = feature;
  return { width: levels.length + 1, slotOf: (person) => codes[person] + 1, valueOf: () => 1 };
}

/** A constant, the features, and last the arm, which is thus the one dropped if they explain it. */
function designOf(features: readonly Feature[]): {
  size: number;
  rowOf: (person: number, inArm: boolean) => DesignRow;
} {
  const blocks = pooled(features).map(blockOf);
  const size = sum(blocks.map(({ width }) => width)) + 2;
  const columns = new Int32Array(blocks.length + 2).fill(size - 1, -1);
  const values = new Float64Array(columns.length).fill(1);
  const rowOf = (person: number, inArm: boolean): DesignRow => {
    for (let k = 0, first = 1; k < blocks.length; first += blocks[k++].width) {
      columns[k + 1] = first + blocks[k].slotOf(person);
      values[k + 1] = blocks[k].valueOf(person);
    }
    values[blocks.length + 1] = +inArm;
    return { columns, values };
  };
  return { size, rowOf };
}

/**
 * The arm's term in a least-squares fit of `outcomes` over an arm and the control, with an HC1
 * error: its variance is n/(n − k) Σ (pull × residual)². With `clusters`, the error is that of the
 * difference in mean outcomes once the features' part is taken out. Text says why there can be none.
 */
export function armTerm(
  features: readonly Feature[],
  outcomes: Float64Array,
  arm: Int32Array,
  control: Int32Array,
  clusters?: Int32Array,
): ArmTerm | string {
  const { size, rowOf } = designOf(features);
  const eachRow = (visit: (row: DesignRow, outcome: number) => void): void => {
    for (const person of arm) visit(rowOf(person, true), outcomes[person]);
    for (const person of control) visit(rowOf(person, false), outcomes[person]);
  };
  const equations = new LeastSquares(size);
  eachRow((row, outcome) => {
    equations.add(row, outcome);
  });
  const fit = equations.fit();
  const people = arm.length + control.length;
  const terms = fit.kept.filter(Boolean).length;
  const degreesOfFreedom = people - terms;
  if (degreesOfFreedom < MIN_EVIDENCE) {
    return `there are too few people (${people}) for the ${terms} terms of the regression. Leave out some features`;
  }
  if (!fit.kept[size - 1]) {
    return 'there is no overlap: the features alone tell who is in which arm';
  }

  const pull = fit.inverse(size - 1);
  let variance = 0;
  eachRow((row, outcome) => {
    variance += (predict(pull, row) * (outcome - predict(fit.weights, row))) ** 2;
  });
  const estimate = fit.weights[size - 1];
  const adjusted = (person: number): number =>
    outcomes[person] - predict(fit.weights, rowOf(person, false));
  const term = clusters
    ? contrast(arm, control, adjusted, clusters)
    : {
        estimate,
        standardError: Math.sqrt((variance * people) / degreesOfFreedom),
        degreesOfFreedom,
      };
  if (term.standardError < EXACT)
    return 'engagement does not vary between like people, so no error can be estimated';
  const pValue = pValueOf(estimate, term.standardError, term.degreesOfFreedom);
  return { ...intervalOf(term), pValue, degreesOfFreedom: term.degreesOfFreedom, terms };
}
