import type { KeyboardEvent, ReactNode } from 'react';
import { flushSync } from 'react-dom';
import { useTranslation } from 'react-i18next';
import type { Entry, Result } from '../api/types';
import { OutcomeBadges } from '../calls/outcome-badges';
import { daysToPromise } from '../calls/promises';
import { LONGEST_NOTE, nameOf, RESULT_TONES, stopOf, STOPS, stopWarningOf } from '../calls/results';
import { Lines } from '../desk/table';
import { localDay } from '../i18n/format';
import { keysOf } from '../ui/values';
import type { Drafts } from './paper-drafts';
import { isOn } from './sheets';
import type { Row, Sheet } from './sheets';

/** In the order in which the paper numbers them. */
const RESULTS = keysOf(RESULT_TONES);

interface Props {
  readonly entry: Entry;
  readonly drafts: Drafts;
}

function resultOfKey(key: string): Result | undefined {
  return RESULTS.find((_, position) => key === String(position + 1));
}

/** After the last person comes the button that saves. */
function moveOn(event: KeyboardEvent<HTMLSelectElement | HTMLInputElement>): void {
  event.preventDefault();
  const field = event.currentTarget;
  const next = field.closest('tr')?.nextElementSibling?.querySelector('select');
  (next ?? field.form?.querySelector<HTMLElement>('[type=submit]'))?.focus();
}

function moveOnAtEnter(event: KeyboardEvent<HTMLSelectElement | HTMLInputElement>): void {
  if (event.key === 'Enter') moveOn(event);
}

export function PersonCell({ sheet, row: { entry } }: { sheet: Sheet; row: Row }): ReactNode {
  if (!entry) return <span className="muted">Erased, or at another site</span>;
  const moved =
    !isOn(sheet, entry) && (entry.caller ? `Now with ${entry.caller}` : 'Now has no caller');
  const about = entry.withdrawn ? ['Withdrawn'] : [moved, entry.actionName, entry.phone];
  return <Lines main={nameOf(entry)} under={about.filter(Boolean).join(' · ')} />;
}

/** A row that cannot be entered still takes its keystroke, or the rest would land a row too high. */
export function ClosedCell({ rank }: Row): ReactNode {
  const onKeyDown = (event: KeyboardEvent<HTMLSelectElement>): void => {
    if (event.key === 'Enter' || resultOfKey(event.key)) moveOn(event);
  };
  return (
    <select className="input" aria-label={`Number ${rank}`} onKeyDown={onKeyDown}>
      <option>Cannot be entered</option>
    </select>
  );
}

export function ResultCell({ entry, drafts }: Props): ReactNode {
  const { t } = useTranslation();
  const { result, callLaterOn = localDay(1) } = drafts.of(entry) ?? {};
  const stop = stopOf(entry);
  const onKeyDown = (event: KeyboardEvent<HTMLSelectElement>): void => {
    moveOnAtEnter(event);
    const typed = resultOfKey(event.key);
    if (!typed) return;
    event.preventDefault();
    const select = event.currentTarget;
    flushSync(() => drafts.change(entry, { result: typed, callLaterOn }));
    // Left here, the next row's digit would be typed over this one.
    if (typed === 'call_later') select.parentElement?.querySelector('input')?.focus();
    else moveOn(event);
  };
  return (
    <div className="stack tight">
      <select
        className="input"
        aria-label={`Outcome for ${nameOf(entry)}`}
        value={result ?? ''}
        onKeyDown={onKeyDown}
        onChange={({ target }) =>
          drafts.change(entry, { result: RESULTS.find((key) => key === target.value), callLaterOn })
        }
      >
        <option value="">{entry.outcome ? 'As saved' : 'Not tried'}</option>
        {RESULTS.map((key, position) => (
          <option key={key} value={key}>
            {position + 1} {t(`results.${key}`)}
          </option>
        ))}
      </select>
      {result === 'call_later' && (
        <input
          className="input"
          type="date"
          aria-label={`Day to call ${nameOf(entry)}`}
          value={callLaterOn}
          {...daysToPromise(drafts.day || localDay())}
          onKeyDown={moveOnAtEnter}
          onChange={({ target }) => drafts.change(entry, { callLaterOn: target.value })}
        />
      )}
      {entry.outcome && (
        <p className="small muted">
          Saved: <OutcomeBadges outcome={entry.outcome} />
        </p>
      )}
      {stop && result && !STOPS.includes(result) && (
        <p className="small fault">{t(stopWarningOf(entry), { stop: t(`results.${stop}`) })}</p>
      )}
    </div>
  );
}

export function NoteCell({ entry, drafts }: Props): ReactNode {
  const { result, note = '', lostNote } = drafts.of(entry) ?? {};
  return (
    <>
      <input
        className="input"
        dir="auto"
        aria-label={`Note for ${nameOf(entry)}`}
        disabled={!result}
        maxLength={LONGEST_NOTE}
        value={note}
        onKeyDown={moveOnAtEnter}
        onChange={({ target }) => drafts.change(entry, { note: target.value, lostNote: false })}
      />
      {lostNote && <p className="small fault">Logging out removed this note. Type it again.</p>}
    </>
  );
}

export function UrgentCell({ entry, drafts }: Props): ReactNode {
  const { result, urgent = false } = drafts.of(entry) ?? {};
  return (
    <input
      type="checkbox"
      aria-label={`Urgent: ${nameOf(entry)}`}
      disabled={!result}
      checked={urgent}
      onKeyDown={moveOnAtEnter}
      onChange={({ target }) => drafts.change(entry, { urgent: target.checked })}
    />
  );
}
