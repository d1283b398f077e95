import { mirror, solve } from './linear.js';

/** A column is dropped if earlier ones explain all but this share of it. */
const DEPENDENT = 1e-9;

/** One row of a design. Its columns ascend, and those it leaves out hold 0. */
export interface DesignRow {
  readonly columns: ArrayLike<number>;
  readonly values: ArrayLike<number>;
}

export interface LeastSquaresFit {
  /** 0 for a dropped column. */
  readonly weights: Float64Array;
  /** Whether each column adds anything to those before it. */
  readonly kept: readonly boolean[];
  /** A column of (XᵀX)⁻¹. Its product with a row is that row's pull on the column's weight. */
  inverse(column: number): Float64Array;
}

export function predict(weights: Float64Array, { columns, values }: DesignRow): number {
  let total = 0;
  for (let k = 0; k < columns.length; k++) total += weights[columns[k]] * values[k];
  return total;
}

/** LU factors as `solve` takes them, in which each dependent column is held at 0. */
function factoriseIndependent(matrix: Float64Array, size: number): boolean[] {
  const whole = Array.from({ length: size }, (_, k) => matrix[k * size + k]);
  return whole.map((length, pivot) => {
    const top = pivot * size;
    const kept = matrix[top + pivot] > DEPENDENT * length;
    if (!kept) matrix[top + pivot] = Infinity;
    for (let row = top + size; row < size * size; row += size) {
      const factor = (matrix[row + pivot] /= matrix[top + pivot]);
      if (factor === 0) continue;
      for (let k = pivot + 1; k < size; k++) matrix[row + k] -= factor * matrix[top + k];
    }
    return kept;
  });
}

/** Ordinary least squares, gathered a row at a time. Columns may be dependent, or empty. */
export class LeastSquares {
  private readonly products: Float64Array;
  private readonly moments: Float64Array;

  constructor(private readonly size: number) {
    this.products = new Float64Array(size * size);
    this.moments = new Float64Array(size);
  }

  add({ columns, values }: DesignRow, outcome: number): void {
    const { products, moments, size } = this;
    for (let k = 0; k < columns.length; k++) {
      const value = values[k];
      if (value === 0) continue;
      const top = columns[k] * size;
      moments[columns[k]] += value * outcome;
      for (let j = k; j < columns.length; j++) products[top + columns[j]] += value * values[j];
    }
  }

  fit(): LeastSquaresFit {
    const { size } = this;
    const factors = this.products.slice();
    mirror(factors, size);
    const kept = factoriseIndependent(factors, size);
    const solved = (vector: Float64Array): Float64Array => {
      solve(factors, size, vector);
      return vector;
    };
    return {
      weights: solved(this.moments.slice()),
      kept,
      inverse: (column) => solved(new Float64Array(size).fill(1, column, column + 1)),
    };
  }
}
