import type { KeyboardEvent, ReactNode } from 'react';
import { useTranslation } from 'react-i18next';
import type { Entry } from '../api/types';
import { nameOf, RESULT_TONES } from '../calls/results';
import { localDay } from '../i18n/format';
import { keysOf } from '../ui/values';
import type { Drafts } from './paper-drafts';

/** In the order in which the paper numbers them. */
const RESULTS = keysOf(RESULT_TONES);

interface Props {
  readonly entry: Entry;
  readonly drafts: Drafts;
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

export function ResultCell({ entry, drafts }: Props): ReactNode {
  const { t } = useTranslation();
  const { result, callLaterOn = localDay(1) } = drafts.of(entry);
  const onKeyDown = (event: KeyboardEvent<HTMLSelectElement>): void => {
    moveOnAtEnter(event);
    const typed = RESULTS.find((_, position) => event.key === String(position + 1));
    if (!typed) return;
    event.preventDefault();
    drafts.change(entry, { result: typed, callLaterOn });
    if (typed !== 'call_later') moveOn(event);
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
        <option value="">Not tried</option>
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
          onKeyDown={moveOnAtEnter}
          onChange={({ target }) => drafts.change(entry, { callLaterOn: target.value })}
        />
      )}
    </div>
  );
}

export function NoteCell({ entry, drafts }: Props): ReactNode {
  const { result, note = '' } = drafts.of(entry);
  return (
    <input
      className="input"
      dir="auto"
      aria-label={`Note for ${nameOf(entry)}`}
      disabled={!result}
      value={note}
      onKeyDown={moveOnAtEnter}
      onChange={({ target }) => drafts.change(entry, { note: target.value })}
    />
  );
}

export function UrgentCell({ entry, drafts }: Props): ReactNode {
  const { result, urgent = false } = drafts.of(entry);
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
