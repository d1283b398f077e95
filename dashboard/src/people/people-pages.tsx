import { SearchX, Users } from 'lucide-react';
import { Activity, useState } from 'react';
import type { ReactNode } from 'react';
import { Link, useSearchParams } from 'wouter';
import { api } from '../api/client';
import type { Beneficiary } from '../api/types';
import { useProgram } from '../desk/context';
import { Filter, SearchBox } from '../desk/filters';
import { Card, Page } from '../desk/page';
import { PagedTable } from '../desk/paged-table';
import { Lines } from '../desk/table';
import type { Column } from '../desk/table';
import { counted } from '../desk/words';
import { formatCount } from '../i18n/format';
import { useSiteChoices, useSites } from '../programs/programs';
import { Empty } from '../ui/states';
import { entriesOf } from '../ui/values';
import { CallRequests } from './call-requests';
import { HoldsCard } from './holds-card';
import { PersonLink } from './person-link';
import { PersonPage } from './person-page';
import { StatusBadge, STATUSES } from './statuses';

const COLUMNS: Column<Beneficiary>[] = [
  {
    title: 'Person',
    cell: ({ id, name }) => (
      <Lines main={<PersonLink beneficiaryId={id} name={name} />} under={name && id} />
    ),
  },
  { title: 'Phone', cell: ({ phone }) => phone },
  { title: 'Site', cell: ({ site }) => site && <bdi>{site}</bdi> },
  { title: 'Worker', cell: ({ worker }) => worker && <bdi>{worker}</bdi> },
  { title: 'Status', cell: ({ status }) => <StatusBadge status={status} /> },
];

function useHeadCount(): string | undefined {
  const { data: sites } = useSites();
  if (!sites?.length) return undefined;
  const people = sites.reduce((sum, site) => sum + site.people, 0);
  const active = sites.reduce((sum, site) => sum + site.active, 0);
  return `${counted(people, 'person', 'people')}, of whom ${formatCount(active)} ${active === 1 ? 'is' : 'are'} active.`;
}

function PeoplePage(): ReactNode {
  const path = { id: useProgram().id };
  const [search, setSearch] = useState<string>();
  const [site, setSite] = useState<string>();
  const [status, setStatus] = useState<Beneficiary['status']>();
  const filters = { search, site, status };
  const empty =
    (search ?? site ?? status) ? (
      <Empty icon={SearchX} title="Nobody matches">
        Try part of a name, a phone or an id.
      </Empty>
    ) : (
      <Empty
        icon={Users}
        title="No people yet"
        action={
          <Link className="button primary" to="/imports">
            Import people
          </Link>
        }
      />
    );
  return (
    <Page title="People" about={useHeadCount()}>
      <HoldsCard />
      <CallRequests />
      <Card>
        <div className="row">
          <SearchBox label="Search by name, phone or id" onChange={setSearch} />
          <Filter
            label="Site"
            all="All sites"
            choices={useSiteChoices()}
            value={site}
            onChange={setSite}
          />
          <Filter
            label="Status"
            all="Any status"
            choices={entriesOf(STATUSES)}
            value={status}
            onChange={setStatus}
          />
        </div>
        <PagedTable
          label="People"
          scope={[path, filters]}
          request={(page) =>
            api.GET('/api/v1/programs/{id}/beneficiaries', {
              params: { path, query: { ...page, ...filters } },
            })
          }
          rowKey={({ id }) => id}
          empty={empty}
          columns={COLUMNS}
        />
      </Card>
    </Page>
  );
}

/** The search waits behind a person's page, in memory: a name must not go into the address. */
export default function PeoplePages(): ReactNode {
  const id = useSearchParams()[0].get('id');
  return (
    <>
      {id !== null && <PersonPage key={id} id={id} />}
      <Activity mode={id === null ? 'visible' : 'hidden'}>
        <PeoplePage />
      </Activity>
    </>
  );
}
