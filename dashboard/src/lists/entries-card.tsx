import { SearchX } from 'lucide-react';
import { useState } from 'react';
import type { ReactNode } from 'react';
import { useTranslation } from 'react-i18next';
import { v4 as uuid } from 'uuid';
import { api, byId } from '../api/client';
import type { CallList, Entry, NewOutcome, Result } from '../api/types';
import { OutcomeBadges } from '../calls/outcome-badges';
import { OutcomeSheet } from '../calls/outcome-sheet';
import { RecentStates } from '../calls/recent-states';
import { nameOf, RESULT_TONES } from '../calls/results';
import { Filter, SearchBox } from '../desk/filters';
import { Card } from '../desk/page';
import { PagedTable } from '../desk/paged-table';
import { Lines } from '../desk/table';
import { PersonLink } from '../people/person-link';
import { actionChoices } from '../programs/actions';
import { useSiteChoices } from '../programs/programs';
import { Button } from '../ui/button';
import { Badge } from '../ui/notice';
import { Empty } from '../ui/states';
import { keysOf } from '../ui/values';
import { callerFilter, isLive, useListCallers } from './lists';
import { Reassign } from './reassign';
import { WITHDRAWALS } from './withdrawals';

function OutcomeCell({ outcome, promise, withdrawnFor }: Entry): ReactNode {
  const note = outcome ? outcome.note : promise?.note;
  const hasOwnCause = withdrawnFor !== null && withdrawnFor !== outcome?.result;
  return (
    <>
      {outcome && <OutcomeBadges outcome={outcome} />}{' '}
      {promise && !outcome?.callLaterOn && (
        <OutcomeBadges outcome={{ result: 'call_later', callLaterOn: promise.day }} />
      )}{' '}
      {withdrawnFor && <Badge>Withdrawn</Badge>}
      {hasOwnCause && <span className="small muted block">{WITHDRAWALS[withdrawnFor]}</span>}
      {!outcome && !promise && !withdrawnFor && <span className="small muted">Not yet tried</span>}
      {note && (
        <q className="small muted block typed" dir="auto">
          {note}
        </q>
      )}
    </>
  );
}

function saveOutcome(body: NewOutcome): Promise<unknown> {
  return api.PUT('/api/v1/outcomes/{id}', { ...byId(uuid()), body });
}

export function EntriesCard({ list, actions }: { list: CallList; actions: ReactNode }): ReactNode {
  const { t } = useTranslation();
  const [search, setSearch] = useState<string>();
  const [action, setAction] = useState<string>();
  const [site, setSite] = useState<string>();
  const [caller, setCaller] = useState<string>();
  const [result, setResult] = useState<Result | 'none'>();
  const [chosen, setChosen] = useState<readonly string[]>([]);
  const [recording, setRecording] = useState<Entry>();

  const path = { id: list.id };
  const filters = {
    search,
    site,
    result,
    action: action ? Number(action) : undefined,
    ...callerFilter(caller),
  };
  const several = list.otherActions.length > 0;
  const results = keysOf(RESULT_TONES).map((key) => [key, t(`results.${key}`)] as const);
  const person = (entry: Entry): ReactNode => (
    <div className="chooser">
      {isLive(list) && (
        <input
          type="checkbox"
          aria-label={`Choose ${nameOf(entry)}`}
          disabled={entry.withdrawn}
          checked={chosen.includes(entry.id)}
          onChange={({ target }) =>
            setChosen(
              target.checked ? [...chosen, entry.id] : chosen.filter((id) => id !== entry.id),
            )
          }
        />
      )}
      <div>
        <Lines main={<PersonLink {...entry} />} under={entry.phone} />
      </div>
    </div>
  );
  const record = (entry: Entry): ReactNode => (
    <Button look="quiet" onClick={() => setRecording(entry)}>
      {entry.outcome ? 'Correct' : 'Record'}
    </Button>
  );

  return (
    <Card title="People on the list" actions={actions}>
      <div className="row">
        <SearchBox label="Search this list" onChange={setSearch} />
        {several && (
          <Filter
            label="Action"
            all="All actions"
            choices={actionChoices(list)}
            value={action}
            onChange={setAction}
          />
        )}
        <Filter
          label="Site"
          all="All sites"
          choices={useSiteChoices()}
          value={site}
          onChange={setSite}
        />
        <Filter
          label="Caller"
          all="All callers"
          choices={useListCallers(list)}
          value={caller}
          onChange={setCaller}
        />
        <Filter<Result | 'none'>
          label="Outcome"
          all="Any outcome"
          choices={[['none', 'Not yet tried'], ...results]}
          value={result}
          onChange={setResult}
        />
      </div>
      <PagedTable<Entry>
        label="Entries"
        scope={[path, filters]}
        request={(page) =>
          api.GET('/api/v1/call-lists/{id}/entries', {
            params: { path, query: { ...page, ...filters } },
          })
        }
        rowKey={({ id }) => id}
        empty={<Empty icon={SearchX} title="Nobody to show" />}
        columns={[
          { title: 'Person', cell: person },
          {
            title: 'Listening',
            cell: (entry) => (
              <RecentStates states={entry.recentStates} stateCount={entry.stateCount} />
            ),
          },
          several && {
            title: 'To do',
            cell: ({ actionName }) => <bdi>{actionName ?? 'Call'}</bdi>,
          },
          { title: 'Why', kind: 'prose', cell: ({ reason }) => reason },
          {
            title: 'Caller',
            cell: (entry) => <Lines main={entry.caller ?? 'None'} under={entry.site} />,
          },
          { title: 'Outcome', cell: (entry) => <OutcomeCell {...entry} /> },
          list.status !== 'draft' && { title: 'Actions', kind: 'actions', cell: record },
        ]}
      />
      {chosen.length > 0 && <Reassign list={list} entryIds={chosen} onDone={() => setChosen([])} />}
      {recording && (
        <OutcomeSheet
          entry={recording}
          standing={recording.outcome}
          save={saveOutcome}
          onClose={() => setRecording(undefined)}
        />
      )}
    </Card>
  );
}
