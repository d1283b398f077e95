import { Logs } from 'lucide-react';
import { useState } from 'react';
import type { ReactNode } from 'react';
import { api } from '../api/client';
import type { Schemas } from '../api/types';
import { Filter } from '../desk/filters';
import { Card, Page } from '../desk/page';
import { PagedTable } from '../desk/paged-table';
import { Lines } from '../desk/table';
import { inWords } from '../desk/words';
import { formatTime } from '../i18n/format';
import { useProgramNames, usePrograms } from '../programs/programs';
import { Empty } from '../ui/states';

type Activity = Schemas['Activity'];

const SUBJECTS = Object.entries({
  session: 'Logins',
  user: 'Users',
  key: 'API keys',
  program: 'Programs',
  import: 'Imports',
  beneficiary: 'People',
  list: 'Call lists',
  outcome: 'Outcomes',
  model: 'Models',
  audit: 'Audits',
  trial: 'Trials',
});

function detailsOf({ beneficiaryId, details }: Activity): string {
  return Object.entries({ person: beneficiaryId, ...details })
    .filter(([, value]) => value !== null)
    .map(([name, value]) => `${name}: ${typeof value === 'string' ? value : JSON.stringify(value)}`)
    .join(' · ');
}

export default function ActivityPage(): ReactNode {
  const [programId, setProgramId] = useState<string>();
  const [action, setAction] = useState<string>();
  const [lastDay, setLastDay] = useState('');
  const { data: programs = [] } = usePrograms();
  const programName = useProgramNames();
  const until = lastDay ? new Date(`${lastDay}T23:59:59.999`).toISOString() : undefined;
  const filters = { programId, action, until };
  return (
    <Page
      title="Activity log"
      about="Every change, login, and reading of names or phones. Nobody can edit it."
    >
      <Card>
        <div className="row">
          <Filter
            label="Program"
            all="All programs"
            choices={programs.map(({ id, name }) => [id, name])}
            value={programId}
            onChange={setProgramId}
          />
          <Filter
            label="Subject"
            all="Everything"
            choices={SUBJECTS}
            value={action}
            onChange={setAction}
          />
          <label className="row muted">
            Up to
            <input
              type="date"
              className="input filter"
              max="9999-12-31"
              value={lastDay}
              onChange={({ target }) => setLastDay(target.value)}
            />
          </label>
        </div>
        <PagedTable<Activity>
          label="Activity"
          scope={[filters]}
          request={(page) =>
            api.GET('/api/v1/activity', { params: { query: { ...page, ...filters } } })
          }
          rowKey={({ id }) => id}
          empty={<Empty icon={Logs} title="Nothing matches" />}
          columns={[
            {
              title: 'What',
              cell: (row) => (
                <Lines main={inWords(row.action)} under={programName(row.programId)} />
              ),
            },
            {
              title: 'When',
              cell: ({ at, actor }) => <Lines main={formatTime(at)} under={actor} />,
            },
            { title: 'Details', kind: 'prose', cell: detailsOf },
          ]}
        />
      </Card>
    </Page>
  );
}
