import { BellOff } from 'lucide-react';
import { useState } from 'react';
import type { ReactNode } from 'react';
import { api, byId, useApi } from '../api/client';
import type { Schemas } from '../api/types';
import { useActsAs, useMe, useProgram } from '../desk/context';
import { Filter } from '../desk/filters';
import { Card, Page } from '../desk/page';
import { PagedTable } from '../desk/paged-table';
import { Lines } from '../desk/table';
import { inWords } from '../desk/words';
import { formatTime, MINUTE_MS } from '../i18n/format';
import { ControlQuestion } from '../lists/control-question';
import { PersonLink, usePersonPath } from '../people/person-link';
import { ActionButton } from '../ui/action-button';
import { Badge } from '../ui/notice';
import { Empty } from '../ui/states';

type Alert = Schemas['Alert'];

const TITLES: Partial<Record<Alert['kind'], string>> = {
  urgent_outcome: 'A call needs attention',
  stop_disputed: 'A caller says that a stop was a mistake',
  added_after_export: 'Add someone to a paper list',
  withdrawn_after_export: 'Take someone off a paper list',
  calls_harm: 'Calls are shown to do harm',
  clock_in_doubt: "The server's clock may be wrong",
  list_by_wrong_clock: 'A list was made by a wrong clock',
  no_caller: 'Some people have no suitable caller',
  people_held: 'Some people are held off lists',
  setting_to_try: 'There is a new setting to try',
  stale_data: 'The data are out of date',
  retraining_due: 'The model is due for retraining',
  run_failed: 'A scheduled run failed',
};

/** The alert itself names nobody, since it may go to a webhook. */
function Concerning({
  beneficiaryId,
  subjectId,
}: {
  beneficiaryId: string;
  subjectId: string | null;
}): ReactNode {
  const request = usePersonPath(beneficiaryId);
  const person = useApi('get', '/api/v1/programs/{id}/beneficiaries/{beneficiaryId}', request).data;
  const timeline = useApi(
    'get',
    '/api/v1/programs/{id}/beneficiaries/{beneficiaryId}/timeline',
    request,
  ).data;
  const note = timeline?.outcomes.find(({ id }) => id === subjectId)?.note;
  return (
    <>
      <Lines
        main={<PersonLink beneficiaryId={beneficiaryId} name={person?.name} />}
        under={person?.phone}
      />
      {note && (
        <q className="block typed" dir="auto">
          {note}
        </q>
      )}
    </>
  );
}

function Summary({ kind, urgent, message }: Alert): ReactNode {
  return (
    <>
      {urgent && <Badge tone="bad">Urgent</Badge>} <strong>{TITLES[kind] ?? inWords(kind)}</strong>
      <span className="small muted block">{message}</span>
    </>
  );
}

function Closing({ id, beneficiaryId, closedAt, closedBy }: Alert): ReactNode {
  const { sites } = useMe();
  if (closedAt)
    return (
      <span>
        <Lines main={`Closed ${formatTime(closedAt)}`} under={closedBy} />
      </span>
    );
  if (beneficiaryId === null && sites.length > 0)
    return <span className="small muted">For someone with all sites to close</span>;
  return (
    <ActionButton
      done="Alert closed"
      action={() => api.POST('/api/v1/alerts/{id}/close', byId(id))}
    >
      Close
    </ActionButton>
  );
}

export default function AlertsPage(): ReactNode {
  const path = { id: useProgram().id };
  const seesPeople = useActsAs('coordinator');
  const [status, setStatus] = useState<'closed'>();
  const filter = (
    <Filter
      label="Which alerts"
      all="Open"
      choices={[['closed', 'Closed']]}
      value={status}
      onChange={setStatus}
    />
  );
  return (
    <Page
      title="Alerts"
      about="Urgent ones come first. Close each once it has been dealt with."
      actions={filter}
    >
      <ControlQuestion />
      <Card>
        <PagedTable<Alert>
          label="Alerts"
          scope={[path, status]}
          request={(page) =>
            api.GET('/api/v1/programs/{id}/alerts', {
              params: { path, query: { ...page, status } },
            })
          }
          refreshMs={MINUTE_MS}
          rowKey={({ id }) => id}
          empty={
            <Empty
              icon={BellOff}
              title={status ? 'No alert has been closed' : 'Nothing needs your attention'}
            />
          }
          columns={[
            { title: 'Alert', cell: (alert) => <Summary {...alert} /> },
            seesPeople && {
              title: 'Person',
              cell: ({ beneficiaryId, subjectId }) =>
                beneficiaryId && <Concerning {...{ beneficiaryId, subjectId }} />,
            },
            { title: 'Raised', cell: ({ raisedAt }) => <time>{formatTime(raisedAt)}</time> },
            { title: 'Actions', kind: 'actions', cell: (alert) => <Closing {...alert} /> },
          ]}
        />
      </Card>
    </Page>
  );
}
