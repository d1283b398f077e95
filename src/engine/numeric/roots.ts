export interface Tangent {
  readonly value: number;
  readonly slope: number;
}

export interface Search {
  readonly low: number;
  readonly high: number;
  readonly start: number;
  /** On the function's value. */
  readonly tolerance: number;
}

const MAX_STEPS = 200;

/**
 * The root of a decreasing function, by Newton's method, bisecting whenever a step leaves the
 * bracket or fails to halve the error. If the function is below 0 throughout, it returns `low`. The
 * last call of `tangentAt` is at the point returned.
 */
export function findRoot(tangentAt: (x: number) => Tangent, search: Search): number {
  let { low, high } = search;
  let x = Math.min(high, Math.max(low, search.start));
  let lastError = Infinity;
  let lowTried = false;
  for (let step = 1; ; step++) {
    const { value, slope } = tangentAt(x);
    const error = Math.abs(value);
    if (error <= search.tolerance || step === MAX_STEPS) return x;
    if (value > 0) low = x;
    else high = x;
    lowTried ||= x === low;

    const newton = x - value / slope;
    const trusted = newton > low && newton < high && error <= lastError / 2;
    const fallback = lowTried ? (low + high) / 2 : low;
    const next = trusted ? newton : fallback;
    if (next === x) return x;
    lastError = trusted ? error : Infinity;
    x = next;
  }
}
