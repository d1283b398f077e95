import { Standing } from '../../engine/selection/eligibility.js';

export type StandingName = keyof typeof Standing | 'notEnrolled';

const NAMES = new Map(Object.entries(Standing).map(([name, code]) => [code as number, name]));

export function standingName(code: number): StandingName {
  return (NAMES.get(code) as StandingName | undefined) ?? 'notEnrolled';
}

export const EXPLANATIONS: Readonly<Record<StandingName, string>> = {
  listed: 'Among those chosen within the budget.',
  explored: 'Swapped in at random, so that the program can keep learning whom calls help.',
  promised: 'A call was promised, asked for by a coordinator, or already made.',
  outranked: 'Could have been called, but the budget went to others.',
  swappedOut:
    'Ranked high enough, but swapped out at random so that the program can keep learning.',
  notActive: 'Their status was not active.',
  completed: 'Has finished the program.',
  excluded: "In a trial's control arm.",
  warmingUp: 'Enrolled too recently to be called.',
  coolingDown: 'Was reached recently.',
  resting: 'Resting, after several listings in a row without an answer.',
  notSeenLately: 'Has no recent listening record.',
  noBudget: 'No budget covers their site, or the call that they were promised.',
  due: 'Listed so as not to wait longer than the program allows.',
  overdue: 'Has waited as long as the program allows, but the budget or a cap left no room.',
  offRoute: 'No team was to visit their site.',
  harmed: 'Among those whom calls have been shown to harm.',
  promisedLater: 'A call was promised for a later day.',
  notEnrolled: 'Was not in the program when the list was made.',
};

export const STANDING_NAMES = Object.keys(EXPLANATIONS);
