import { cellsOf } from '../cohort/people.js';
import type { Feature } from '../cohort/people.js';
import { dot } from '../numeric/linear.js';

/** A draw for each person seldom passes this, however many columns are tried. */
const LEAST_Z = 4.5;

/** A column by whose values people were treated alike, as when arms are dealt by village. */
export interface Clustering {
  readonly column: Feature;
  /** Each person's cluster. Those with a blank are in one. */
  readonly clusters: Int32Array;
  /** How many clusters the people who were looked at are in. */
  readonly count: number;
  /** The intraclass correlation of their treatment: 0 if drawn for each, 1 if for the cluster. */
  readonly correlation: number;
}

function codesOf(column: Feature): Int32Array {
  const codes = new Map<number, number>();
  const cells = cellsOf(column);
  return new Int32Array(cells.length).map((_, person) => {
    if (!codes.has(cells[person])) codes.set(cells[person], codes.size);
    return codes.get(cells[person]) ?? 0;
  });
}

/** Wilson and Hilferty's normal approximation to χ². */
function zOf(chiSquare: number, freedom: number): number {
  const variance = 2 / (9 * freedom);
  return (Math.cbrt(chiSquare / freedom) - 1 + variance) / Math.sqrt(variance);
}

/**
 * With r the residuals scaled to variance 1, T = Σ over clusters of ((Σr)² − Σr²)/size has mean 0
 * if each person was drawn alone, and T + d is then near χ² on d = Σ(1 − 1/size) degrees of freedom.
 */
function clusteringBy(column: Feature, people: Int32Array, residuals: Float64Array): Clustering[] {
  const clusters = codesOf(column);
  const variance = dot(residuals, residuals) / people.length;
  const [sizes, sums, squares] = [0, 1, 2].map(() => new Float64Array(clusters.length));
  people.forEach((person, i) => {
    sizes[clusters[person]]++;
    sums[clusters[person]] += residuals[i];
    squares[clusters[person]] += residuals[i] ** 2;
  });
  let [count, likeness, freedom] = [0, 0, 0];
  sizes.forEach((size, k) => {
    if (size === 0) return;
    count++;
    likeness += (sums[k] ** 2 - squares[k]) / size / variance;
    freedom += 1 - 1 / size;
  });
  if (count < 2 || !(zOf(likeness + freedom, freedom) > LEAST_Z)) return [];
  return [{ column, clusters, count, correlation: likeness / (people.length - count) }];
}

/**
 * The columns within whose values `people` were treated more alike than chance allows, those with
 * the fewest clusters first. A residual is someone's treatment, 0 or 1, less its chance.
 */
export function clusteringsAmong(
  columns: readonly (Feature | undefined)[],
  people: Int32Array,
  residuals: Float64Array,
): Clustering[] {
  return columns
    .flatMap((column) => (column ? clusteringBy(column, people, residuals) : []))
    .sort((a, b) => a.count - b.count);
}
