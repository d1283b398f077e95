import type { ReactNode } from 'react';
import type { Schemas } from '../api/types';
import { counted, inWords } from '../desk/words';
import { formatDate, isWeek } from '../i18n/format';
import { Badge } from '../ui/notice';

export type Trial = Schemas['Trial'];

const TONES = { draft: 'warning', running: 'good', ended: 'neutral' } as const;

export function TrialBadge({ status }: Trial): ReactNode {
  return <Badge tone={TONES[status]}>{inWords(status)}</Badge>;
}

export function trialPath(id: string): string {
  return `/trials/${id}`;
}

/** One that was ended before its first list has its last period before its first. */
export function madeNoList({ firstPeriod, lastPeriod }: Trial): boolean {
  if (firstPeriod === null || lastPeriod === null) return false;
  return isWeek(firstPeriod) ? lastPeriod < firstPeriod : Number(lastPeriod) < Number(firstPeriod);
}

export function lengthOf(trial: Trial): string {
  const { periods, firstPeriod, lastPeriod } = trial;
  if (madeNoList(trial)) return 'It made no list';
  if (firstPeriod === null || lastPeriod === null) return counted(periods, 'list');
  return `Lists from ${formatDate(firstPeriod)} to ${formatDate(lastPeriod)}`;
}
