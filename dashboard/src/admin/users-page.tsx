import { Users } from 'lucide-react';
import type { ReactNode } from 'react';
import { api } from '../api/client';
import type { Schemas } from '../api/types';
import { Card, Page } from '../desk/page';
import { PagedTable } from '../desk/paged-table';
import { Lines } from '../desk/table';
import type { Column } from '../desk/table';
import { ROLES } from '../desk/words';
import { Badge } from '../ui/notice';
import { Empty } from '../ui/states';
import { GrantSummary } from './grant-fields';
import { AddUser, EditUser, UserAccess } from './user-dialogs';

const COLUMNS: Column<Schemas['User']>[] = [
  {
    title: 'User',
    cell: ({ name, email }) => <Lines main={name ?? email} under={name && email} />,
  },
  { title: 'Role', cell: ({ role }) => ROLES[role] },
  {
    title: 'Programs',
    cell: (user) => (user.role === 'admin' ? 'All' : <GrantSummary {...user} />),
  },
  {
    title: 'Status',
    cell: ({ active }) => (active ? <Badge tone="good">Active</Badge> : <Badge>Deactivated</Badge>),
  },
  {
    title: 'Actions',
    kind: 'actions',
    cell: (user) => (
      <>
        <EditUser user={user} />
        <UserAccess user={user} />
      </>
    ),
  },
];

export default function UsersPage(): ReactNode {
  return (
    <Page
      title="Users"
      about="Who can log in, and what they can see."
      actions={<AddUser label="Add a user" look="primary" />}
    >
      <Card>
        <PagedTable
          label="Users"
          request={(query) => api.GET('/api/v1/users', { params: { query } })}
          rowKey={({ id }) => id}
          empty={<Empty icon={Users} title="No users to show" />}
          columns={COLUMNS}
        />
      </Card>
    </Page>
  );
}
