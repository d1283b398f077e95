import { fitScale, standardise } from './encoding.js';
import type { Scale } from './encoding.js';
import type { People } from './people.js';
import type { Moments } from './transitions.js';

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
  return scale ? standardise(logTenure(people, person, period), scale) : 0;
}
