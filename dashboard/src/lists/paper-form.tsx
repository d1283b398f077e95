import { CircleCheck } from 'lucide-react';
import { useState } from 'react';
import type { ReactNode } from 'react';
import { useTranslation } from 'react-i18next';
import type { CallList, Entry } from '../api/types';
import { isWithin } from '../calls/promises';
import { STOPS } from '../calls/results';
import { Filter } from '../desk/filters';
import { Table } from '../desk/table';
import { counted } from '../desk/words';
import { localDay } from '../i18n/format';
import { FormDialog } from '../ui/dialog';
import { Form } from '../ui/form';
import { Notice } from '../ui/notice';
import { Empty } from '../ui/states';
import { NO_CALLER } from './lists';
import { useDrafts } from './paper-drafts';
import type { Drafts } from './paper-drafts';
import { ClosedCell, NoteCell, PersonCell, ResultCell, UrgentCell } from './paper-entry-cells';
import { checkReady, daysOfCalls, numberAndName, readyOf, saveReady } from './paper-saving';
import type { Ready } from './paper-saving';
import { sheetsOf } from './sheets';
import type { Paper, Sheet } from './sheets';

function stopsAmong(ready: readonly Ready[]): Ready[] {
  return ready.filter(({ result }) => STOPS.includes(result));
}

interface ConfirmProps {
  readonly ready: readonly Ready[];
  readonly save: () => Promise<void>;
  readonly onClose: () => void;
}

/** It focuses no button, so an Enter too many confirms nothing. */
function ConfirmStops({ ready, save, onClose }: ConfirmProps): ReactNode {
  const { t } = useTranslation();
  const stops = stopsAmong(ready);
  return (
    <FormDialog
      title={`Stop all calls to ${counted(stops.length, 'person', 'people')}?`}
      about="Check each number and name against the paper. Correcting the outcome later does not undo this."
      submit="Stop calls and save"
      danger
      onSubmit={save}
      onClose={onClose}
    >
      <ul className="bare-list stack tight">
        {stops.map(({ entry, result }) => (
          <li key={entry.id}>
            <bdi>{numberAndName(entry)}</bdi>: <strong>{t(`results.${result}`)}</strong>
          </li>
        ))}
      </ul>
    </FormDialog>
  );
}

function SheetTable({ sheet, drafts }: { sheet: Sheet; drafts: Drafts }): ReactNode {
  return (
    <Table
      label="People on the sheet"
      rows={sheet.rows}
      rowKey={({ rank }) => rank}
      columns={[
        { title: '#', cell: ({ rank }) => <span className="row-number">{rank}</span> },
        { title: 'Person', cell: (row) => <PersonCell sheet={sheet} row={row} /> },
        {
          title: 'Outcome',
          cell: (row) =>
            row.entry ? <ResultCell entry={row.entry} drafts={drafts} /> : <ClosedCell {...row} />,
        },
        { title: 'Note', cell: ({ entry }) => entry && <NoteCell entry={entry} drafts={drafts} /> },
        {
          title: 'Urgent',
          cell: ({ entry }) => entry && <UrgentCell entry={entry} drafts={drafts} />,
        },
      ]}
    />
  );
}

function holderOf({ caller, site }: Sheet): string {
  return caller ?? (site ? `${NO_CALLER}: ${site}` : NO_CALLER);
}

export function PaperForm({ list, paper }: { list: CallList; paper: Paper }): ReactNode {
  const days = daysOfCalls(list);
  const drafts = useDrafts(list, isWithin(localDay(), days) ? localDay() : '');
  const isTyped = (entry?: Entry): boolean => entry !== undefined && drafts.of(entry) !== undefined;
  const typedOn = ({ rows }: Sheet): number => rows.filter(({ entry }) => isTyped(entry)).length;
  const sheets = sheetsOf(paper, (entry) => !entry.withdrawn || isTyped(entry)).sort((a, b) =>
    holderOf(a).localeCompare(holderOf(b)),
  );
  const [chosen, setChosen] = useState(() => (sheets.find(typedOn) ?? sheets.at(0))?.key);
  const [confirming, setConfirming] = useState<readonly Ready[]>();
  const sheet = sheets.find(({ key }) => key === chosen) ?? sheets.at(0);
  if (!sheet) return <Empty icon={CircleCheck} title="Nobody is on this list" />;

  const ready = readyOf(paper.entries, drafts);
  const submit = async (): Promise<void> => {
    checkReady(list, drafts.day, ready);
    if (stopsAmong(ready).length > 0) setConfirming(ready);
    else await saveReady(list, drafts, ready);
  };
  const labelOf = (one: Sheet): string =>
    typedOn(one) > 0 ? `${holderOf(one)} (${typedOn(one)} not saved)` : holderOf(one);
  const isAllIn = sheet.rows.every(({ entry }) => !entry || entry.withdrawn || entry.outcome);
  return (
    <>
      <Form
        submit={ready.length > 0 ? `Save ${counted(ready.length, 'outcome')}` : 'Save'}
        onSubmit={submit}
      >
        <div className="fields">
          <label className="field">
            <span className="label">Caller</span>
            <Filter
              label="Caller"
              choices={sheets.map((one) => [one.key, labelOf(one)])}
              value={sheet.key}
              onChange={setChosen}
            />
          </label>
          <label className="field">
            <span className="label">Day of the calls</span>
            <input
              className="input"
              type="date"
              {...days}
              value={drafts.day}
              onChange={({ target }) => drafts.setDay(target.value)}
            />
          </label>
        </div>
        {isAllIn && <Notice tone="good">All of this caller’s outcomes are in.</Notice>}
        <SheetTable sheet={sheet} drafts={drafts} />
      </Form>
      {confirming && (
        <ConfirmStops
          ready={confirming}
          save={() => saveReady(list, drafts, confirming)}
          onClose={() => setConfirming(undefined)}
        />
      )}
    </>
  );
}
