import type { History } from '../../engine/cohort/history.js';
import type { FeatureText } from '../../files/features.js';
import { TextColumn } from '../../files/features/text-column.js';
import { BLOCK_SIZE } from '../history/blocks.js';
import type { PlacedSlab } from '../history/slab.js';

/** The position of a number that belongs to nobody in the cohort. */
const ABSENT = -1;

function positionsOf(numbers: Int32Array, slabs: readonly PlacedSlab[]): Int32Array {
  const blocks = slabs.reduce((most, { block }) => Math.max(most, block + 1), 0);
  const positions = new Int32Array(blocks * BLOCK_SIZE).fill(ABSENT);
  numbers.forEach((person, position) => {
    if (person < positions.length) positions[person] = position;
  });
  return positions;
}

function startsOf(slabs: readonly PlacedSlab[], positions: Int32Array, people: number): Int32Array {
  const start = new Int32Array(people + 1);
  for (const { block, slab } of slabs) {
    for (let place = 0; place < BLOCK_SIZE; place++) {
      const person = positions[block * BLOCK_SIZE + place];
      if (person !== ABSENT) start[person + 1] += slab.hasRow[place];
    }
  }
  for (let person = 0; person < people; person++) start[person + 1] += start[person];
  return start;
}

/**
 * The history of the people with these numbers, in that order. Rows are counted first, so that
 * each is written once, straight to its place.
 */
export function historyOf(
  slabs: readonly PlacedSlab[],
  numbers: Int32Array,
): { history: History; covariateTexts: FeatureText[] } {
  const positions = positionsOf(numbers, slabs);
  const start = startsOf(slabs, positions, numbers.length);
  const count = start[numbers.length];
  const history = {
    start,
    period: new Int32Array(count),
    state: new Int8Array(count),
    action: new Int8Array(count),
    propensity: new Float64Array(count),
    reached: new Int8Array(count),
  };
  const others = slabs.reduce((most, { slab }) => Math.max(most, slab.otherPropensities.length), 0);
  const otherPropensities = Array.from({ length: others }, () => new Float64Array(count).fill(NaN));
  const texts = new Map<string, TextColumn<string>>();
  const next = start.slice();
  const inOrder = slabs.toSorted((a, b) => a.block - b.block || a.period - b.period);
  for (const { block, period, slab } of inOrder) {
    const covariates = Array.from(slab.covariates.columns, ([name, cells]) => {
      const column = texts.get(name) ?? new TextColumn<string>('');
      texts.set(name, column);
      return { column, cells };
    });
    for (let place = 0; place < BLOCK_SIZE; place++) {
      const person = positions[block * BLOCK_SIZE + place];
      if (person === ABSENT || slab.hasRow[place] === 0) continue;
      const row = next[person]++;
      history.period[row] = period;
      history.state[row] = slab.state[place];
      history.action[row] = slab.action[place];
      history.propensity[row] = slab.propensity[place];
      history.reached[row] = slab.reached[place];
      for (let k = 0; k < slab.otherPropensities.length; k++) {
        otherPropensities[k][row] = slab.otherPropensities[k][place];
      }
      for (const { column, cells } of covariates) column.set(row, cells[place]);
    }
  }
  return {
    history: others > 0 ? { ...history, otherPropensities } : history,
    covariateTexts: Array.from(texts, ([name, column]) => ({ name, ...column.first(count) })),
  };
}
