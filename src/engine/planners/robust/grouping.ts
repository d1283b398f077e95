const MAX_PASSES = 20;

function distance(
  points: Float64Array,
  point: number,
  centres: Float64Array,
  centre: number,
  width: number,
): number {
  let squares = 0;
  for (let k = 0; k < width; k++)
    squares += (points[point * width + k] - centres[centre * width + k]) ** 2;
  return squares;
}

/** Each point's nearest centre. Both have `width` coordinates a row. */
export function nearestCentres(
  points: Float64Array,
  centres: Float64Array,
  width: number,
): Int32Array {
  return new Int32Array(points.length / width).map((_, point) => {
    let nearest = 0;
    for (let centre = 0, least = Infinity; centre * width < centres.length; centre++) {
      const away = distance(points, point, centres, centre, width);
      if (away >= least) continue;
      least = away;
      nearest = centre;
    }
    return nearest;
  });
}

/** The mean row of each group, in their order. A group with no member is left out. */
export function groupMeans(rows: Float64Array, groups: Int32Array): Float64Array {
  const width = rows.length / groups.length;
  const counts = new Int32Array(1 + groups.reduce((most, group) => Math.max(most, group)));
  const totals = new Float64Array(counts.length * width);
  groups.forEach((group, row) => {
    counts[group]++;
    for (let k = 0; k < width; k++) totals[group * width + k] += rows[row * width + k];
  });
  const countAt = (slot: number): number => counts[Math.floor(slot / width)];
  return totals.map((total, slot) => total / countAt(slot)).filter((_, slot) => countAt(slot) > 0);
}

/** Each is the point furthest from those before it, so the few with extreme values get centres too. */
function farApart(points: Float64Array, width: number, count: number): Float64Array {
  const gaps = new Float64Array(points.length / width).fill(Infinity);
  const centres: number[] = [];
  for (let next = 0; centres.length < count * width && gaps[next] > 0;) {
    centres.push(...points.subarray(next * width, (next + 1) * width));
    gaps.set(gaps.map((gap, point) => Math.min(gap, distance(points, point, points, next, width))));
    next = gaps.reduce((furthest, gap, point) => (gap > gaps[furthest] ? point : furthest), 0);
  }
  return Float64Array.from(centres);
}

/** At most `count` groups by k-means, none of them empty. `centres` has shape [group][coordinate]. */
export function formGroups(
  points: Float64Array,
  width: number,
  count: number,
): { centres: Float64Array; groups: Int32Array } {
  let centres = farApart(points, width, count);
  for (let pass = 1; ; pass++) {
    const groups = nearestCentres(points, centres, width);
    const means = groupMeans(points, groups);
    if (pass >= MAX_PASSES && means.length === centres.length) return { centres, groups };
    centres = means;
  }
}
