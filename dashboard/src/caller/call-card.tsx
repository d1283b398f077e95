import { Phone } from 'lucide-react';
import type { ReactNode } from 'react';
import { useTranslation } from 'react-i18next';
import { ActionLine } from '../calls/action-line';
import { OutcomeBadges } from '../calls/outcome-badges';
import { reasonText } from '../calls/reason';
import { RecentStates } from '../calls/recent-states';
import { nameOf, STOPS, SUSPENSIONS } from '../calls/results';
import { Button } from '../ui/button';
import { Badge } from '../ui/notice';
import type { Call } from './calls';

interface Props {
  readonly call: Call;
  readonly done: boolean;
  readonly onRecord: () => void;
}

/** A card leaves its group once it has an outcome. The keyboard must not lose its place with it. */
function handOnFocus(card: HTMLLIElement): () => void {
  return () => {
    if (!card.contains(document.activeElement)) return;
    card.closest<HTMLElement>('[role=tabpanel]')?.focus({ preventScroll: true });
  };
}

export function CallCard({ call: { entry, outcome, unsent }, done, onRecord }: Props): ReactNode {
  const { t } = useTranslation();
  const name = nameOf(entry);
  const stopped = outcome !== null && STOPS.includes(outcome.result);
  const barred =
    entry.withdrawn || stopped || (outcome !== null && SUSPENSIONS.includes(outcome.result));
  return (
    <li className="card entry stack" ref={handOnFocus}>
      <div className="entry-head">
        <div>
          <h2>
            <bdi>{name}</bdi>
          </h2>
          {!barred && <bdi className="small muted">{entry.phone ?? t('entry.noPhone')}</bdi>}
        </div>
        <RecentStates states={entry.recentStates} stateCount={entry.stateCount} />
      </div>
      {!barred && <ActionLine t={t} entry={entry} />}
      <p className="entry-reason">{stopped ? t('entry.stopped') : reasonText(t, entry)}</p>
      {outcome && (
        <p>
          <OutcomeBadges outcome={outcome} />{' '}
          {unsent && <Badge tone="warning">{t('entry.unsent')}</Badge>}
        </p>
      )}
      {outcome?.note && (
        <p className="small muted typed" dir="auto">
          {outcome.note}
        </p>
      )}
      <div className="entry-actions">
        {entry.phone && !barred && (
          <a
            className={done || entry.actionName ? 'button' : 'button primary'}
            href={`tel:${entry.phone}`}
            aria-label={t('entry.callName', { name })}
          >
            <Phone />
            {t('entry.call')}
          </a>
        )}
        <Button onClick={onRecord}>{done ? t('entry.correct') : t('entry.record')}</Button>
      </div>
    </li>
  );
}
