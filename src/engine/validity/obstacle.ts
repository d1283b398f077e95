/** Why the data can give no effect of a call. */
export interface Obstacle {
  readonly kind: 'too-few' | 'no-overlap' | 'wrong-propensities' | 'undeclared-columns';
  /** The cause and its cure, in plain words. */
  readonly reason: string;
}
