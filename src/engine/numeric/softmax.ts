/** Overwrites `count` logits, from `offset`, with their softmax. */
export function softmax(values: Float64Array, offset = 0, count = values.length): void {
  const end = offset + count;
  let largest = -Infinity;
  for (let i = offset; i < end; i++) if (values[i] > largest) largest = values[i];
  let total = 0;
  for (let i = offset; i < end; i++) {
    total += values[i] = values[i] === largest ? 1 : Math.exp(values[i] - largest);
  }
  const scale = 1 / total;
  for (let i = offset; i < end; i++) values[i] *= scale;
}

/** Overwrites them with the nearest distribution: max(value − t, 0), with t by Michelot's method. */
export function sparsemax(values: Float64Array, offset = 0, count = values.length): void {
  const end = offset + count;
  let threshold = -Infinity;
  for (let support = count + 1; ;) {
    let total = 0;
    let above = 0;
    for (let i = offset; i < end; i++) {
      if (values[i] <= threshold) continue;
      total += values[i];
      above++;
    }
    if (above >= support) break;
    support = above;
    threshold = (total - 1) / above;
  }
  for (let i = offset; i < end; i++) values[i] = Math.max(values[i] - threshold, 0);
}
