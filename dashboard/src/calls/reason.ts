import type { TFunction } from 'i18next';
import type { Entry } from '../api/types';
import { isWeek } from '../i18n/format';

type Parts = Entry['reasonParts'];

function recentText(t: TFunction, { kind, periods = 1 }: Parts['recent'], period: string): string {
  if (kind === 'new') return t('reason.new');
  const span = t(`reason.span.${isWeek(period) ? 'week' : 'period'}`, { count: periods });
  return t(`reason.${kind}`, { span });
}

function groundText(t: TFunction, ground: Parts['ground']): string {
  const { kind } = ground;
  if (kind !== 'listening' && kind !== 'engagement') return t(`reason.${kind}`);
  const before = Math.round(100 * (ground.without ?? 0));
  const after = Math.round(100 * (ground.with ?? 0));
  return t(`reason.${after > before ? 'raises' : 'leaves'}.${kind}`, { before, after });
}

/** Why someone is listed, in the reader's language. */
export function reasonText(
  t: TFunction,
  { reasonParts, period }: Pick<Entry, 'reasonParts' | 'period'>,
): string {
  return `${recentText(t, reasonParts.recent, period)} ${groundText(t, reasonParts.ground)}`;
}
