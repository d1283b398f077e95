import { Phone } from 'lucide-react';
import type { ReactNode } from 'react';
import { useTranslation } from 'react-i18next';
import { ActionLine } from '../calls/action-line';
import { OutcomeBadges } from '../calls/outcome-badges';
import { reasonText } from '../calls/reason';
import { RecentStates } from '../calls/recent-states';
import { nameOf } from '../calls/results';
import { formatPromisedDay } from '../i18n/format';
import { Button } from '../ui/button';
import { Badge } from '../ui/notice';
import type { Call } from './calls';

interface Props {
  readonly call: Call;
  readonly onRecord: () => void;
}

/** A card leaves its group once it has an outcome. The keyboard must not lose its place with it. */
function handOnFocus(card: HTMLLIElement): () => void {
  return () => {
    if (!card.contains(document.activeElement)) return;
    card.closest<HTMLElement>('[role=tabpanel]')?.focus({ preventScroll: true });
  };
}

function Reason({ entry, outcome, stop }: Call): ReactNode {
  const { t } = useTranslation();
  if (!stop) return reasonText(t, entry);
  if (stop === outcome?.result) return t('entry.stopped');
  return t('entry.stopStands', { stop: t(`results.${stop}`) });
}

function Note({ text }: { text?: string | null }): ReactNode {
  if (!text) return null;
  return (
    <p className="small muted typed" dir="auto">
      {text}
    </p>
  );
}

/** What was promised and recorded. A promise that was made on this call is shown as its outcome. */
function Progress({ outcome, promise, unsent, waitsUntil }: Call): ReactNode {
  const { t } = useTranslation();
  const earlier = promise?.day === outcome?.callLaterOn ? null : promise;
  return (
    <>
      {waitsUntil && !(promise && promise.day >= waitsUntil) && (
        <p>
          <Badge>{t('entry.waits', { day: formatPromisedDay(waitsUntil) })}</Badge>
        </p>
      )}
      {earlier && (
        <p>
          <OutcomeBadges outcome={{ result: 'call_later', callLaterOn: earlier.day }} />
        </p>
      )}
      <Note text={earlier?.note} />
      {outcome && (
        <p>
          <OutcomeBadges outcome={outcome} />{' '}
          {unsent && <Badge tone="warning">{t('entry.unsent')}</Badge>}
        </p>
      )}
      <Note text={outcome?.note} />
    </>
  );
}

export function CallCard({ call, onRecord }: Props): ReactNode {
  const { t } = useTranslation();
  const { entry, group, outcome, barred, waitsUntil } = call;
  const name = nameOf(entry);
  const done = group === 'done';
  return (
    <li className="card entry stack" ref={handOnFocus}>
      <div className="entry-head">
        <div>
          <h2>
            <bdi>{name}</bdi>
          </h2>
          {!barred && !waitsUntil && (
            <bdi className="small muted">{entry.phone ?? t('entry.noPhone')}</bdi>
          )}
        </div>
        <RecentStates states={entry.recentStates} stateCount={entry.stateCount} />
      </div>
      {!barred && <ActionLine t={t} entry={entry} />}
      <p className="entry-reason">
        <Reason {...call} />
      </p>
      <Progress {...call} />
      {!waitsUntil && (
        <div className="entry-actions">
          {entry.phone && !barred && (
            <a
              className={done || entry.actionName ? 'button dials' : 'button dials primary'}
              href={`tel:${entry.phone}`}
              aria-label={t('entry.callName', { name })}
            >
              <Phone />
              {t('entry.call')}
            </a>
          )}
          <Button onClick={onRecord}>
            {done && outcome ? t('entry.correct') : t('entry.record')}
          </Button>
        </div>
      )}
    </li>
  );
}
