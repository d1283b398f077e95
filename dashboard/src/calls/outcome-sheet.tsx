import { useMutation } from '@tanstack/react-query';
import { PhoneCall, PhoneMissed } from 'lucide-react';
import { useRef, useState } from 'react';
import type { ReactNode } from 'react';
import { useTranslation } from 'react-i18next';
import type { NewOutcome, Result } from '../api/types';
import { localDay, WEEK_DAYS } from '../i18n/format';
import { Button } from '../ui/button';
import type { ButtonProps } from '../ui/button';
import { Dialog } from '../ui/dialog';
import { explain } from '../ui/explain';
import { CheckField } from '../ui/fields';
import { Notice } from '../ui/notice';
import { warn } from '../ui/toasts';
import { Values } from '../ui/values';
import { daysToPromise } from './promises';
import { contextOf } from './reason';
import {
  LONGEST_NOTE,
  nameOf,
  stopOf,
  STOPS,
  stopStandsText,
  stopWarningOf,
  SUSPENSIONS,
  timeOfNextOutcome,
} from './results';
import type { Worked } from './results';

const SOON_DAYS = 3;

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
          {...daysToPromise(localDay())}
          aria-label={t('outcome.otherDay')}
        />
        <Button type="submit">{t('outcome.otherDay')}</Button>
      </form>
    </fieldset>
  );
}

/** Says what a correction will do to a stop, before it is made. */
function StopNotice({ entry, cancels }: Pick<Props, 'entry' | 'cancels'>): ReactNode {
  const { t } = useTranslation();
  const stop = stopOf(entry);
  if (stop) {
    return (
      <Notice tone="warning">{t(stopWarningOf(entry), { stop: t(`results.${stop}`) })}</Notice>
    );
  }
  return cancels && <Notice>{t('outcome.stopUnsent', { stop: t(`results.${cancels}`) })}</Notice>;
}

interface Props {
  /** As the service has it, or may have it. */
  readonly entry: Worked;
  /** The outcome being corrected, if there is one. */
  readonly standing: NewOutcome | null;
  /** A stop that has not been sent, and that `save` will cancel. */
  readonly cancels?: Result;
  readonly save: (outcome: NewOutcome) => Promise<unknown>;
  /** Whether `save` itself tells the user what became of the outcome. */
  readonly announces?: boolean;
  readonly onClose: () => void;
}

/** One tap opens it, and a second saves a result. A note and the urgent flag go first, if at all. */
export function OutcomeSheet({
  entry,
  standing,
  cancels,
  save,
  announces,
  onClose,
}: Props): ReactNode {
  const { t } = useTranslation();
  const [note, setNote] = useState(standing?.note ?? '');
  const [urgent, setUrgent] = useState(standing?.urgent ?? false);
  // A second tap can come before the first has been drawn as pending.
  const picked = useRef(false);
  const { mutate, error } = useMutation({
    mutationFn: save,
    onSuccess: (_, { result }) => {
      const warning = !announces && stopStandsText(entry, result);
      if (warning) warn(warning);
      onClose();
    },
    onError: () => {
      picked.current = false;
    },
  });

  const pick = (result: Result, callLaterOn?: string): void => {
    if (picked.current) return;
    picked.current = true;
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
      closesOnBack
    >
      {() => (
        <div className="stack tight">
          <StopNotice entry={entry} cancels={cancels} />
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
