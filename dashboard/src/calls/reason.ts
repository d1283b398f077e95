import type { TFunction } from 'i18next';
import type { Entry } from '../api/types';
import { isWeek } from '../i18n/format';

type Parts = Entry['reasonParts'];

function recentText(t: TFunction, { kind, periods = 1 }: Parts['recent'], period: string): string {
  if (kind === 'new') return t('reason.new');
  const span = t(`reason.span.${isWeek(period) ? 'week' : 'period'}`, { count: periods });
  return t(`reason.${kind}`, { span });
}

/** Picks the wording that does not speak of a call, where any of these entries is something else. */
export function contextOf(entries: readonly Pick<Entry, 'action'>[]): 'action' | undefined {
  return entries.some(({ action }) => action > 1) ? 'action' : undefined;
}

function groundText(t: TFunction, ground: Parts['ground'], context?: 'action'): string {
  const { kind } = ground;
  if (kind !== 'listening' && kind !== 'engagement') return t(`reason.${kind}`, { context });
  const before = Math.round(100 * (ground.without ?? 0));
  const after = Math.round(100 * (ground.with ?? 0));
  return t(`reason.${after > before ? 'raises' : 'leaves'}.${kind}`, { before, after, context });
}

/** Why someone is listed, in the reader's language. */
export function reasonText(
  t: TFunction,
  { reasonParts, period, action }: Pick<Entry, 'reasonParts' | 'period' | 'action'>,
): string {
  const why = groundText(t, reasonParts.ground, contextOf([{ action }]));
  return `${recentText(t, reasonParts.recent, period)} ${why}`;
}
