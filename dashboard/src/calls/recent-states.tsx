import type { ReactNode } from 'react';
import { useTranslation } from 'react-i18next';

const LEVELS = ['listened', 'partly', 'missed', 'unseen'] as const;

export function levelOf(state: number | null, stateCount: number): (typeof LEVELS)[number] {
  if (state === null) return 'unseen';
  if (state === 0) return 'missed';
  return state === stateCount - 1 ? 'listened' : 'partly';
}

interface Props {
  /** Oldest first. */
  readonly states: readonly (number | null)[];
  readonly stateCount: number;
}

export function RecentStates({ states, stateCount }: Props): ReactNode {
  const { t } = useTranslation();
  const levels = states.map((state) => levelOf(state, stateCount));
  const summary = t('recent.summary', {
    states: levels.map((level) => t(`recent.${level}`)).join(', '),
  });
  return (
    <span className="recent" role="img" aria-label={summary} title={summary}>
      {levels.map((level, position) => (
        <span key={position} data-level={level} />
      ))}
    </span>
  );
}

export function RecentStatesKey({ stateCount }: Pick<Props, 'stateCount'>): ReactNode {
  const { t } = useTranslation();
  const levels = LEVELS.filter((level) => level !== 'partly' || stateCount > 2);
  return (
    <ul className="legend bare-list row small muted" aria-label={t('recent.title')}>
      {levels.map((level) => (
        <li key={level}>
          <span className="recent">
            <span data-level={level} />
          </span>
          {t(`recent.${level}`)}
        </li>
      ))}
    </ul>
  );
}
