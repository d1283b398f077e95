import type { Schemas } from '../api/types';

export type ColumnRole = Schemas['SampledColumn']['role'];

export const COLUMN_ROLES: Record<ColumnRole, string> = {
  id: 'The person’s id',
  name: 'Name',
  phone: 'Phone',
  worker: 'Health worker',
  site: 'Site',
  status: 'Status',
  opted_out: 'Has opted out',
  deceased: 'Has died',
  closed: 'Case is closed',
  enrolled_on: 'Enrolled on',
  ends_on: 'Ends on',
  trial_arm: 'Trial arm',
  feature: 'A detail to learn from',
  category: 'A detail: a category or code',
  number: 'A detail: a number',
  audit: 'A detail for audits only',
  period: 'Week',
  state: 'Whether they listened',
  action: 'Whether they were called',
  propensity: 'Their chance of a call',
  reached: 'Whether the call got through',
  covariate: 'Something known before the call',
  time: 'Date and time',
  date: 'Date',
  seconds: 'Time listened',
  play_start: 'When the message began',
  play_end: 'When the message ended',
  ignore: 'Leave it out',
};

/** Columns that a system may fill with codes of its own, and an example of explaining one. */
export const CODE_EXAMPLES: Partial<Record<ColumnRole, string>> = {
  status: 'DNC = opted_out',
  state: 'heard = 1',
  action: 'phoned = 1',
  reached: 'OK = 1',
};
