import { fitScale, standardise } from './encoding.js';
import type { Scale } from './encoding.js';
import type { People } from './people.js';
import type { Moments } from './transitions.js';

/** Tenure is rounded to this many steps per standard deviation, so that like rows can be pooled. */
const STEPS = 3;

/** Time since enrolment, on a log scale, since the first weeks differ most. NaN if unknown. */
function logTenure({ enrolled }: People, person: number, period: number): number {
  return enrolled ? Math.log1p(Math.max(0, period - enrolled[person])) : NaN;
}

/** Null where enrolment is not recorded. */
export function fitTenure(people: People, { person, period }: Moments): Scale | null {
  if (!people.enrolled) return null;
  return fitScale(Float64Array.from(person, (who, i) => logTenure(people, who, period[i]))) ?? null;
}

/** The one feature that changes from period to period. 0 where it is unknown or unused. */
export function tenureAt(
  scale: Scale | null,
  people: People,
  person: number,
  period: number,
): number {
  if (!scale) return 0;
  return Math.round(STEPS * standardise(logTenure(people, person, period), scale)) / STEPS;
}
