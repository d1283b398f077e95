import { sum } from './statistics.js';

export function joined(arrays: readonly Float64Array[]): Float64Array {
  const whole = new Float64Array(sum(arrays.map(({ length }) => length)));
  let start = 0;
  for (const array of arrays) {
    whole.set(array, start);
    start += array.length;
  }
  return whole;
}
