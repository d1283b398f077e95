/**
 * The closed form for two states, which are always indexable. With p[s][a] the chance of state 1
 * next and Δs = (r1 − r0)(p[s][1] − p[s][0]),
 *
 *     W(s) = γΔs / (1 − γ(p[1][b] − p[0][b])),
 *
 * where b = 0 for the state with the larger Δ, and b = 1 for the other.
 */

// Where p[s][a] sits among an arm's eight probabilities.
const P00 = 1;
const P10 = 3;
const P01 = 5;
const P11 = 7;

/** Fills `indices`, shape [arm][2]. `gap` is r1 − r0. */
export function twoStateIndices(
  transitions: Float64Array,
  discount: number,
  gap: number,
  indices: Float64Array,
): void {
  const scale = discount * gap;
  for (let at = 0, out = 0; at < transitions.length; at += 8, out += 2) {
    const p00 = transitions[at + P00];
    const p10 = transitions[at + P10];
    const p01 = transitions[at + P01];
    const p11 = transitions[at + P11];
    const gain0 = scale * (p01 - p00);
    const gain1 = scale * (p11 - p10);
    const resting = 1 - discount * (p10 - p00);
    const acting = 1 - discount * (p11 - p01);
    // Arithmetic in place of a branch, which the processor would mispredict half the time.
    const b0 = +(gain0 < gain1);
    indices[out] = gain0 / (b0 * acting + (1 - b0) * resting);
    indices[out + 1] = gain1 / (b0 * resting + (1 - b0) * acting);
  }
}

/** Adds Σs upstream[s] · dW(s)/dP to `gradient`, which has the shape of `transitions`. */
export function addTwoStateGradient(
  transitions: Float64Array,
  discount: number,
  gap: number,
  indices: Float64Array,
  upstream: Float64Array,
  gradient: Float64Array,
): void {
  for (let slot = 0; slot < indices.length; slot++) {
    const at = 8 * (slot >> 1);
    const state = slot & 1;
    const b = indices[slot] < indices[slot ^ 1] ? P01 : P00;
    const persistence = transitions[at + b + 2] - transitions[at + b];
    const factor = (upstream[slot] * discount) / (1 - discount * persistence);
    gradient[at + P01 + 2 * state] += factor * gap;
    gradient[at + P00 + 2 * state] -= factor * gap;
    gradient[at + b + 2] += factor * indices[slot];
    gradient[at + b] -= factor * indices[slot];
  }
}
