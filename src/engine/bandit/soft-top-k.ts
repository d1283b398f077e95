import { findRoot } from '../numeric/roots.js';
import type { Tangent } from '../numeric/roots.js';

/** How many temperatures the threshold may move before the cached exponentials could overflow. */
const REACH = 200;

/**
 * Each item's chance of being among the top k: π = σ((score − t)/τ), with t such that Σπ = k. This
 * is the closed form of the entropic transport onto two points that Sinkhorn's iteration solves.
 */
export function softTopK(
  scores: Float64Array,
  k: number,
  temperature: number,
  chances: Float64Array = new Float64Array(scores.length),
): Float64Array {
  const count = scores.length;
  if (k <= 0) return chances.fill(0);
  if (k >= count) return chances.fill(1);

  let lowest = Infinity;
  let highest = -Infinity;
  let total = 0;
  for (let i = 0; i < count; i++) {
    if (scores[i] < lowest) lowest = scores[i];
    if (scores[i] > highest) highest = scores[i];
    total += scores[i];
  }

  // The odds against each item at the threshold `anchor` wait in `chances`. At another threshold
  // they are one multiple of these, so the search takes no further exponentials.
  const odds = chances;
  let anchor = Infinity;
  let multiple = 1;
  // Were all scores equal, the threshold would lie this far above them.
  const margin = temperature * Math.log((count - k) / k);
  findRoot(
    (threshold) => {
      if (Math.abs(threshold - anchor) > REACH * temperature) {
        anchor = threshold;
        fillOdds(scores, anchor, temperature, odds);
      }
      multiple = Math.exp((threshold - anchor) / temperature);
      return excess(odds, multiple, k, temperature);
    },
    {
      low: lowest + margin,
      high: highest + margin,
      start: total / count + margin,
      tolerance: 1e-12,
    },
  );
  return oddsToChances(odds, multiple);
}

function fillOdds(
  scores: Float64Array,
  threshold: number,
  temperature: number,
  odds: Float64Array,
): void {
  const sharpness = 1 / temperature;
  for (let i = 0; i < odds.length; i++) odds[i] = Math.exp((threshold - scores[i]) * sharpness);
}

function oddsToChances(odds: Float64Array, multiple: number): Float64Array {
  for (let i = 0; i < odds.length; i++) odds[i] = 1 / (1 + multiple * odds[i]);
  return odds;
}

/** log(Σπ / k) and its slope in the threshold. The logarithm is nearly straight when k is small. */
function excess(odds: Float64Array, multiple: number, k: number, temperature: number): Tangent {
  let total = 0;
  let spread = 0;
  for (let i = 0; i < odds.length; i++) {
    const chance = 1 / (1 + multiple * odds[i]);
    total += chance;
    spread += chance * (1 - chance);
  }
  return { value: Math.log(total / k), slope: -spread / (temperature * total) };
}

/** The gradient of Σ upstream · π in the scores: d(g − Σdg/Σd), with d = π(1 − π)/τ. */
export function softTopKGradient(
  chances: Float64Array,
  temperature: number,
  upstream: Float64Array,
  gradient: Float64Array = new Float64Array(chances.length),
): Float64Array {
  let total = 0;
  let weighted = 0;
  for (let i = 0; i < chances.length; i++) {
    const spread = chances[i] * (1 - chances[i]);
    total += spread;
    weighted += spread * upstream[i];
  }
  const centre = total > 0 ? weighted / total : 0;
  for (let i = 0; i < chances.length; i++) {
    gradient[i] = (chances[i] * (1 - chances[i]) * (upstream[i] - centre)) / temperature;
  }
  return gradient;
}
