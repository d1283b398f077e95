import { FlaskConical, Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link, Route, Switch } from 'wouter';
import { api } from '../api/client';
import { useProgram } from '../desk/context';
import { ForAllSites } from '../desk/for-all-sites';
import { Card, Page } from '../desk/page';
import { PagedTable } from '../desk/paged-table';
import { Lines } from '../desk/table';
import type { Column } from '../desk/table';
import { Empty } from '../ui/states';
import { DesignPage } from './design-page';
import { TrialPage } from './trial-page';
import { lengthOf, TrialBadge, trialPath } from './trials';
import type { Trial } from './trials';

const COLUMNS: Column<Trial>[] = [
  {
    title: 'Trial',
    cell: ({ id, name, createdBy }) => (
      <Lines main={<Link to={trialPath(id)}>{name}</Link>} under={createdBy} />
    ),
  },
  { title: 'Arms', cell: ({ arms }) => arms.map(({ name }) => name).join(', ') },
  { title: 'Length', cell: lengthOf },
  { title: 'Status', cell: (trial) => <TrialBadge {...trial} /> },
];

function TrialsPage(): ReactNode {
  const path = { id: useProgram().id };
  const design = (
    <Link to="/trials/new" className="button primary">
      <Plus /> Design a trial
    </Link>
  );
  return (
    <Page
      title="Trials"
      about="Split the program at random, to get the strongest evidence on what calls achieve."
      actions={
        <ForAllSites role="analyst" to="design a trial">
          {design}
        </ForAllSites>
      }
    >
      <Card>
        <PagedTable
          label="Trials"
          scope={[path]}
          request={(query) => api.GET('/api/v1/programs/{id}/trials', { params: { path, query } })}
          rowKey={({ id }) => id}
          empty={
            <Empty icon={FlaskConical} title="No trials yet">
              You see what a design could detect before anyone is assigned.
            </Empty>
          }
          columns={COLUMNS}
        />
      </Card>
    </Page>
  );
}

export default function TrialPages(): ReactNode {
  return (
    <Switch>
      <Route path="/trials/new" component={DesignPage} />
      <Route path="/trials/:trialId">
        {({ trialId }) => <TrialPage key={trialId} id={trialId} />}
      </Route>
      <Route component={TrialsPage} />
    </Switch>
  );
}
