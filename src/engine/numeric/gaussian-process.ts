/** The prior covariance between two of a process's points, given by position. */
export type Covariance = (a: number, b: number) => number;

/** Correlations at a distance, in length scales. */
export const KERNELS = {
  'squared-exponential': (r: number): number => Math.exp(-0.5 * r * r),
  /** With ν = 5/2. */
  matern: (r: number): number => {
    const x = Math.sqrt(5) * Math.abs(r);
    return (1 + x + (x * x) / 3) * Math.exp(-x);
  },
  /** With shape 1. */
  'rational-quadratic': (r: number): number => 1 / (1 + 0.5 * r * r),
};
export type KernelName = keyof typeof KERNELS;

/**
 * A Gaussian process with prior mean 0 on a finite set of points. Each observation adds one row of
 * L⁻¹K, where L is the Cholesky factor of the observations' covariance, so the t-th costs O(t × points).
 */
export class GaussianProcess {
  /** The posterior at each point, without the noise of an observation. */
  readonly mean: Float64Array;
  readonly variance: Float64Array;
  /** The log of the density of all observations so far, by which priors can be compared. */
  logEvidence = 0;
  private readonly rows: Float64Array[] = [];

  constructor(
    points: number,
    private readonly covariance: Covariance,
  ) {
    this.mean = new Float64Array(points);
    this.variance = this.mean.map((_, point) => covariance(point, point));
  }

  /** `noise` is the observation's variance, and must be above 0. */
  observe(point: number, value: number, noise: number): void {
    const { mean, variance, rows } = this;
    const row = mean.map((_, other) => this.covariance(point, other));
    for (const earlier of rows) {
      const weight = earlier[point];
      for (let i = 0; i < row.length; i++) row[i] -= weight * earlier[i];
    }
    const spread = Math.sqrt(variance[point] + noise);
    const surprise = (value - mean[point]) / spread;
    for (let i = 0; i < row.length; i++) {
      row[i] /= spread;
      mean[i] += row[i] * surprise;
      variance[i] = Math.max(0, variance[i] - row[i] * row[i]);
    }
    rows.push(row);
    this.logEvidence -= 0.5 * surprise * surprise + Math.log(spread * Math.sqrt(2 * Math.PI));
  }

  /** The posterior covariance between two points. */
  covarianceOf(a: number, b: number): number {
    return this.rows.reduce((left, row) => left - row[a] * row[b], this.covariance(a, b));
  }
}
