import { FolderKanban, Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import type { Program } from '../api/types';
import { Card, Page } from '../desk/page';
import { Table } from '../desk/table';
import type { Column } from '../desk/table';
import { formatCount } from '../i18n/format';
import { Button } from '../ui/button';
import { FormDialog } from '../ui/dialog';
import { Empty, Loaded } from '../ui/states';
import { createProgram, NewProgramFields } from './new-program';
import { programPath, usePrograms } from './programs';

const COLUMNS: Column<Program>[] = [
  {
    title: 'Program',
    cell: (program) => (
      <Link to={programPath(program)}>
        <bdi>{program.name}</bdi>
      </Link>
    ),
  },
  { title: 'Time zone', cell: ({ timeZone }) => timeZone },
  { title: 'Model', cell: ({ activeModelId }) => (activeModelId ? 'Active' : 'None') },
  { title: 'Calls each week', kind: 'number', cell: ({ budget }) => formatCount(budget) },
  {
    title: 'Actions',
    kind: 'actions',
    cell: (program) => (
      <Link className="button quiet" to={`${programPath(program)}/settings`}>
        Settings and schedules
      </Link>
    ),
  },
];

export default function ProgramsPage(): ReactNode {
  const add = (
    <FormDialog
      trigger={
        <Button look="primary" icon={Plus}>
          New program
        </Button>
      }
      title="New program"
      submit="Create program"
      onSubmit={createProgram}
    >
      <NewProgramFields />
    </FormDialog>
  );
  return (
    <Page
      title="Programs"
      about="Each has its own people, settings, models and lists."
      actions={add}
    >
      <Card>
        <Loaded query={usePrograms()}>
          {(programs) =>
            programs.length === 0 ? (
              <Empty icon={FolderKanban} title="No programs yet" />
            ) : (
              <Table label="Programs" rows={programs} rowKey={({ id }) => id} columns={COLUMNS} />
            )
          }
        </Loaded>
      </Card>
    </Page>
  );
}
