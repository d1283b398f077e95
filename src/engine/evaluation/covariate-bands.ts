import type { Cohort } from '../cohort/cohort.js';
import { encode, fitEncoding } from '../cohort/encoding.js';
import type { Factor } from '../cohort/encoding.js';
import { pickFeature } from '../cohort/people.js';
import type { Transitions } from '../cohort/transitions.js';
import { bandOf, cutOffs, evenCuts, mergedCuts } from '../numeric/cuts.js';

const BANDS = 10;

/**
 * Each covariate on some rows, as levels. A number is cut into tenths, and also wherever the rate
 * of calls jumps: staff go by cut-offs, and one inside a band would leave that band confounded.
 */
export function covariateBands({ history }: Cohort, rows: Transitions): Factor[] {
  return (history.covariates ?? []).flatMap((covariate) => {
    const feature = pickFeature(covariate, rows.row);
    if (feature.kind === 'category') {
      const asPeople = { ids: new Array<string>(rows.row.length), features: [feature] };
      return encode(fitEncoding(asPeople), asPeople);
    }
    const { values } = feature;
    const cuts = mergedCuts(evenCuts(values, BANDS), cutOffs(values, rows.action));
    return {
      width: cuts.length + 2,
      slot: new Uint16Array(values.length).map((_, i) => bandOf(values[i], cuts) + 1),
      value: new Float32Array(values.length).fill(1),
    };
  });
}
