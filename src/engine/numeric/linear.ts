/**
 * Dense linear systems, row-major, without pivoting. That is stable for the two kinds that arise
 * here: diagonally dominant (I − γP) and positive definite (a curvature plus a prior).
 */

/** Overwrites `matrix` with L (below the diagonal, unit) and U. */
export function factorise(matrix: Float64Array, size: number): void {
  for (let pivot = 0; pivot < size; pivot++) {
    const top = pivot * size;
    for (let row = top + size; row < size * size; row += size) {
      const factor = (matrix[row + pivot] /= matrix[top + pivot]);
      if (factor === 0) continue;
      for (let k = pivot + 1; k < size; k++) matrix[row + k] -= factor * matrix[top + k];
    }
  }
}

/** Overwrites b, which starts at `offset` in `vector`, with the x of Ax = b. */
export function solve(factors: Float64Array, size: number, vector: Float64Array, offset = 0): void {
  for (let i = 1; i < size; i++) {
    let value = vector[offset + i];
    for (let k = 0; k < i; k++) value -= factors[i * size + k] * vector[offset + k];
    vector[offset + i] = value;
  }
  for (let i = size - 1; i >= 0; i--) {
    let value = vector[offset + i];
    for (let k = i + 1; k < size; k++) value -= factors[i * size + k] * vector[offset + k];
    vector[offset + i] = value / factors[i * size + i];
  }
}

/** Overwrites b with the x of Aᵀx = b. */
export function solveTransposed(factors: Float64Array, size: number, vector: Float64Array): void {
  for (let i = 0; i < size; i++) {
    const value = (vector[i] /= factors[i * size + i]);
    for (let k = i + 1; k < size; k++) vector[k] -= factors[i * size + k] * value;
  }
  for (let i = size - 1; i > 0; i--) {
    for (let k = 0; k < i; k++) vector[k] -= factors[i * size + k] * vector[i];
  }
}

/** Copies the upper triangle onto the lower. */
export function mirror(matrix: Float64Array, size: number): void {
  for (let i = 0; i < size; i++) {
    for (let k = 0; k < i; k++) matrix[i * size + k] = matrix[k * size + i];
  }
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

/** target += factor × source */
export function addScaled(target: Float64Array, factor: number, source: ArrayLike<number>): void {
  for (let i = 0; i < target.length; i++) target[i] += factor * source[i];
}
