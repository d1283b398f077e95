/**
 * What is hidden about a person: a normal trait z, and one of a few types. Both are integrated out
 * over a grid of nodes.
 */
export interface Structure {
  readonly types: number;
  readonly traitNodes: number;
}

export interface Nodes {
  readonly count: number;
  /** Covariates per node: z, (z² − 1)/√2, then an indicator of each type if there are several. */
  readonly width: number;
  /** Shape [node][width]. */
  readonly covariates: Float64Array;
  readonly type: Uint8Array;
  /** Each node's share of its type. */
  readonly share: Float64Array;
}

export const TRAIT = 0;
export const TRAIT_SQUARED = 1;
export const FIRST_TYPE = 2;

/**
 * Equal steps with normal weights. Unlike Gauss–Hermite nodes, they stay close together where a long
 * history makes the posterior narrow.
 */
function traitGrid(count: number): { z: number; share: number }[] {
  const step = Math.sqrt((2 * Math.PI) / count);
  const points = Array.from({ length: count }, (_, i) => step * (i - (count - 1) / 2));
  const total = points.reduce((sum, z) => sum + Math.exp((-z * z) / 2), 0);
  return points.map((z) => ({ z, share: Math.exp((-z * z) / 2) / total }));
}

export function nodesOf({ types, traitNodes }: Structure): Nodes {
  const count = types * traitNodes;
  const width = FIRST_TYPE + (types > 1 ? types : 0);
  const covariates = new Float64Array(count * width);
  const type = new Uint8Array(count);
  const shares = new Float64Array(count);
  const grid = traitGrid(traitNodes);
  for (let node = 0; node < count; node++) {
    const { z, share } = grid[node % traitNodes];
    type[node] = Math.floor(node / traitNodes);
    shares[node] = share;
    covariates[node * width + TRAIT] = z;
    covariates[node * width + TRAIT_SQUARED] = (z * z - 1) * Math.SQRT1_2;
    if (types > 1) covariates[node * width + FIRST_TYPE + type[node]] = 1;
  }
  return { count, width, covariates, type, share: shares };
}
