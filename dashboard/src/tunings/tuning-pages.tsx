import { Plus, SlidersHorizontal } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link, useRoute } from 'wouter';
import { api, byId } from '../api/client';
import type { Schemas } from '../api/types';
import { useLeadsAs, useProgram } from '../desk/context';
import { Card, Page } from '../desk/page';
import { PagedTable } from '../desk/paged-table';
import { Lines } from '../desk/table';
import type { Column } from '../desk/table';
import { formatTime } from '../i18n/format';
import { JobsUnderWay } from '../jobs/job-progress';
import { useSiteChoices } from '../programs/programs';
import { Button } from '../ui/button';
import { FormDialog } from '../ui/dialog';
import { NumberField, SelectField, TextField } from '../ui/fields';
import type { Choice } from '../ui/fields';
import { Badge } from '../ui/notice';
import { Empty } from '../ui/states';
import type { Values } from '../ui/values';
import { TuningPage } from './tuning-page';

const COLUMNS: Column<Schemas['Tuning']>[] = [
  {
    title: 'Setting',
    cell: ({ id, name, createdAt }) => (
      <Lines main={<Link to={`/tunings/${id}`}>{name}</Link>} under={formatTime(createdAt)} />
    ),
  },
  { title: 'Rounds', kind: 'number', cell: ({ rounds }) => rounds.length },
  { title: 'Latest value', kind: 'number', cell: ({ rounds }) => rounds.at(-1)?.value },
  {
    title: 'Status',
    cell: ({ awaitsApproval }) =>
      awaitsApproval ? (
        <Badge tone="warning">Awaits approval</Badge>
      ) : (
        <Badge>Nothing to approve</Badge>
      ),
  },
];

function readTuning(values: Values): Schemas['NewTuning'] {
  return {
    name: values.text('name'),
    values: values.numbers('values') ?? [],
    site: values.optionalText('site'),
    periods: values.number('periods'),
  };
}

function BeginTuning(): ReactNode {
  const program = byId(useProgram().id);
  const kinds: Choice[] = [
    ['', 'Something that staff carry out'],
    ...useSiteChoices().map(([site]): Choice => [site, `The percentage of calls for ${site}`]),
  ];
  return (
    <FormDialog
      trigger={
        <Button look="primary" icon={Plus}>
          Tune a setting
        </Button>
      }
      title="Tune a setting"
      about="Nothing changes until you approve a value."
      submit="Propose a first value"
      onSubmit={(values) =>
        api.POST('/api/v1/programs/{id}/tunings', { ...program, body: readTuning(values) })
      }
    >
      <TextField name="name" label="Name" hint="Such as: Calling hour" dir="auto" />
      <SelectField name="site" label="A value is" choices={kinds} />
      <TextField
        name="values"
        label="Values to choose from"
        hint="Numbers with spaces between, such as 9 11 14 17. Leave out any that you would not accept."
      />
      <NumberField name="periods" label="Weeks for each value" min={1} initial={3} />
    </FormDialog>
  );
}

function TuningsPage(): ReactNode {
  const path = { id: useProgram().id };
  const decides = useLeadsAs('analyst');
  return (
    <Page
      title="Tuning"
      about="Find the best calling hour or split of the calls, by trying one value at a time."
      actions={decides && <BeginTuning />}
    >
      {decides && <JobsUnderWay kind="tuning-proposal" title="Proposing a value" />}
      <Card>
        <PagedTable
          label="Tunings"
          scope={[path]}
          request={(query) => api.GET('/api/v1/programs/{id}/tunings', { params: { path, query } })}
          rowKey={({ id }) => id}
          empty={
            <Empty icon={SlidersHorizontal} title="Nothing is being tuned">
              Callplan proposes each value from the results at every site, and an analyst approves
              it.
            </Empty>
          }
          columns={COLUMNS}
        />
      </Card>
    </Page>
  );
}

export default function TuningPages(): ReactNode {
  const [, opened] = useRoute('/tunings/:id');
  return opened ? <TuningPage key={opened.id} id={opened.id} /> : <TuningsPage />;
}
