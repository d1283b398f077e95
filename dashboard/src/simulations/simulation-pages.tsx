import { Telescope } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link, Route, Switch } from 'wouter';
import { api } from '../api/client';
import type { Schemas } from '../api/types';
import { useProgram } from '../desk/context';
import { Card, Page } from '../desk/page';
import { PagedTable } from '../desk/paged-table';
import { Lines } from '../desk/table';
import type { Column } from '../desk/table';
import { formatTime } from '../i18n/format';
import { LatestJobs } from '../jobs/job-progress';
import { Empty } from '../ui/states';
import { KINDS } from './kinds';

const COLUMNS: Column<Schemas['Simulation']>[] = [
  {
    title: 'Question',
    cell: ({ id, kind, createdAt }) => {
      const title = KINDS.find(({ name }) => name === kind)?.title ?? kind;
      const link = <Link to={`/simulations/${kind}/${id}`}>{title}</Link>;
      return <Lines main={link} under={formatTime(createdAt)} />;
    },
  },
  { title: 'Verdict', kind: 'prose', cell: ({ verdict }) => verdict },
];

function SimulationsPage(): ReactNode {
  const path = { id: useProgram().id };
  return (
    <Page
      title="Simulations"
      about="Try a change on a model of the program first. Nobody is called, and nothing changes."
    >
      {KINDS.map(({ name, title, about, Run }) => (
        <Card key={name} title={title} about={about} actions={<Run />} />
      ))}
      {KINDS.map(({ name, title }) => (
        <LatestJobs key={name} kind={name} title={`Simulating: ${title}`} />
      ))}
      <Card title="Results">
        <PagedTable
          label="Simulations"
          scope={[path]}
          request={(query) =>
            api.GET('/api/v1/programs/{id}/simulations', { params: { path, query } })
          }
          rowKey={({ id }) => id}
          empty={
            <Empty icon={Telescope} title="No simulations yet">
              Run one above. It takes a minute or so.
            </Empty>
          }
          columns={COLUMNS}
        />
      </Card>
    </Page>
  );
}

export default function SimulationPages(): ReactNode {
  return (
    <Switch>
      {KINDS.map(({ name, Findings }) => (
        <Route<{ id: string }> key={name} path={`/simulations/${name}/:id`}>
          {({ id }) => <Findings key={id} id={id} />}
        </Route>
      ))}
      <Route component={SimulationsPage} />
    </Switch>
  );
}
