import type { ReactNode } from 'react';
import type { Beneficiary } from '../api/types';
import { Badge } from '../ui/notice';
import type { Tone } from '../ui/notice';

type Status = Beneficiary['status'];

export const SETTABLE_STATUSES = {
  active: 'Active',
  completed: 'Completed',
  opted_out: 'Opted out',
  bereaved: 'Bereaved',
  deceased: 'Deceased',
  wrong_number: 'Wrong number',
  moved: 'Moved away',
};

export const STATUSES: Record<Status, string> = {
  ...SETTABLE_STATUSES,
  unknown: 'Unknown',
  held: 'Held',
  suspended: 'Suspended',
};

const TONES: Record<Status, Tone> = {
  active: 'good',
  completed: 'neutral',
  opted_out: 'bad',
  bereaved: 'bad',
  deceased: 'bad',
  wrong_number: 'warning',
  moved: 'warning',
  unknown: 'warning',
  held: 'warning',
  suspended: 'neutral',
};

export function StatusBadge({ status }: { status: Status }): ReactNode {
  return <Badge tone={TONES[status]}>{STATUSES[status]}</Badge>;
}
