import type { ReactNode } from 'react';
import type { Schemas } from '../api/types';
import { counted, inWords } from '../desk/words';
import { formatDate } from '../i18n/format';
import { Badge } from '../ui/notice';

export type Trial = Schemas['Trial'];

const TONES = { draft: 'warning', running: 'good', ended: 'neutral' } as const;

export function TrialBadge({ status }: Trial): ReactNode {
  return <Badge tone={TONES[status]}>{inWords(status)}</Badge>;
}

export function trialPath(id: string): string {
  return `/trials/${id}`;
}

export function lengthOf({ periods, firstPeriod, lastPeriod }: Trial): string {
  if (firstPeriod === null || lastPeriod === null) return counted(periods, 'list');
  return `Lists from ${formatDate(firstPeriod)} to ${formatDate(lastPeriod)}`;
}
