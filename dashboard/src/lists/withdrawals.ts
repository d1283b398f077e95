import type { Entry } from '../api/types';

type Cause = NonNullable<Entry['withdrawnFor']>;

/** Why someone was withdrawn, to stand alone or after a colon. */
export const WITHDRAWALS: Record<Cause, string> = {
  completed: 'Completed the program',
  opted_out: 'Opted out',
  bereaved: 'Bereaved',
  deceased: 'Deceased',
  wrong_number: 'Wrong number',
  moved: 'Moved away',
  unknown: 'Status unknown',
  held: 'Held by a doubt in a file',
  suspended: 'Missing from the register',
  removed: 'No longer in the program',
  control_arm: 'In a control arm',
  displaced: 'Gave way to another call',
  promised_later: 'Promised a later day',
  promise_ended: 'No longer promised',
  warming_up: 'Enrolled too recently',
  cooling_down: 'Reached lately',
  resting: 'Resting after no answers',
  not_seen_lately: 'No recent listening record',
  replaced: 'The list was replaced',
  cancelled: 'The list was called off',
};
