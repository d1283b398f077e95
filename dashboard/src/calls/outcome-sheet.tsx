import { useMutation } from '@tanstack/react-query';
import { PhoneCall, PhoneMissed } from 'lucide-react';
import { useState } from 'react';
import type { ReactNode } from 'react';
import { useTranslation } from 'react-i18next';
import type { Entry, NewOutcome, Result } from '../api/types';
import { localDay } from '../i18n/format';
import { Button } from '../ui/button';
import type { ButtonProps } from '../ui/button';
import { Dialog } from '../ui/dialog';
import { explain } from '../ui/explain';
import { CheckField } from '../ui/fields';
import { Notice } from '../ui/notice';
import { Values } from '../ui/values';
import { contextOf } from './reason';
import { nameOf, STOPS, SUSPENSIONS, timeOfNextOutcome } from './results';

const SOON_DAYS = 3;
const WEEK_DAYS = 7;
const LONGEST_NOTE = 2000;

function CallLater({ onPick }: { onPick: (day: string) => void }): ReactNode {
  const { t } = useTranslation();
  const shortcuts = [
    [1, t('outcome.tomorrow')],
    [SOON_DAYS, t('outcome.inDays', { count: SOON_DAYS })],
    [WEEK_DAYS, t('outcome.nextWeek')],
  ] as const;
  return (
    <fieldset>
      <legend className="small muted">{t('results.call_later')}</legend>
      <div className="results">
        {shortcuts.map(([days, label]) => (
          <Button key={days} onClick={() => onPick(localDay(days))}>
            {label}
          </Button>
        ))}
      </div>
      <form
        className="other-day"
        onSubmit={(event) => {
          event.preventDefault();
          onPick(new Values(event.currentTarget).text('day'));
        }}
      >
        <input
          className="input"
          type="date"
          name="day"
          required
          min={localDay()}
          aria-label={t('outcome.otherDay')}
        />
        <Button type="submit">{t('outcome.otherDay')}</Button>
      </form>
    </fieldset>
  );
}

interface Props {
  readonly entry: Pick<Entry, 'id' | 'name' | 'beneficiaryId' | 'action'>;
  /** The outcome being corrected, if there is one. */
  readonly standing: NewOutcome | null;
  readonly save: (outcome: NewOutcome) => Promise<unknown>;
  readonly onClose: () => void;
}

/** One tap opens it, and a second saves a result. A note and the urgent flag go first, if at all. */
export function OutcomeSheet({ entry, standing, save, onClose }: Props): ReactNode {
  const { t } = useTranslation();
  const [note, setNote] = useState(standing?.note ?? '');
  const [urgent, setUrgent] = useState(false);
  const { mutate, isPending, error } = useMutation({ mutationFn: save, onSuccess: onClose });

  const pick = (result: Result, callLaterOn?: string): void => {
    if (isPending) return;
    mutate({
      entryId: entry.id,
      result,
      at: timeOfNextOutcome(standing),
      note,
      urgent,
      callLaterOn,
    });
  };
  const buttonFor = (result: Result, look: Pick<ButtonProps, 'look' | 'icon'> = {}): ReactNode => (
    <Button key={result} {...look} onClick={() => pick(result)}>
      {t(`results.${result}`)}
    </Button>
  );
  const noteLabel = `${t('outcome.note')} (${t('common.optional')})`;

  return (
    <Dialog
      title={<bdi>{nameOf(entry)}</bdi>}
      about={t('outcome.question', { context: contextOf([entry]) })}
      onClose={onClose}
    >
      {() => (
        <div className="stack tight">
          <textarea
            className="input"
            rows={1}
            dir="auto"
            maxLength={LONGEST_NOTE}
            aria-label={noteLabel}
            placeholder={noteLabel}
            value={note}
            onChange={({ target }) => setNote(target.value)}
          />
          <CheckField
            name="urgent"
            label={t('outcome.urgent')}
            checked={urgent}
            onChange={({ target }) => setUrgent(target.checked)}
          />
          {error && <Notice tone="bad">{explain(error)}</Notice>}
          <div className="results usual">
            {buttonFor('reached', { look: 'primary', icon: PhoneCall })}
            {buttonFor('no_answer', { icon: PhoneMissed })}
          </div>
          <CallLater onPick={(day) => pick('call_later', day)} />
          <fieldset>
            <legend className="small muted">{t('outcome.unreachable')}</legend>
            <div className="results">{SUSPENSIONS.map((result) => buttonFor(result))}</div>
          </fieldset>
          <fieldset>
            <legend className="small muted">{t('outcome.stop')}</legend>
            <div className="results stops">{STOPS.map((result) => buttonFor(result))}</div>
          </fieldset>
        </div>
      )}
    </Dialog>
  );
}
