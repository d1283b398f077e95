import { ClipboardCheck, Play } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link, useRoute } from 'wouter';
import { api, byId } from '../api/client';
import type { Schemas } from '../api/types';
import { useActsAs, useProgram } from '../desk/context';
import { Card, Page } from '../desk/page';
import { PagedTable } from '../desk/paged-table';
import { Lines } from '../desk/table';
import type { Column } from '../desk/table';
import { formatTime } from '../i18n/format';
import { LatestJobs } from '../jobs/job-progress';
import { PeriodField } from '../programs/period-field';
import { useSiteChoices } from '../programs/programs';
import { Button } from '../ui/button';
import { FormDialog } from '../ui/dialog';
import { ChecksField, TextField } from '../ui/fields';
import { Empty } from '../ui/states';
import type { Values } from '../ui/values';
import { AuditPage } from './audit-page';
import { auditPath, FindingBadge, sitesOf, spanOf } from './audits';

const COLUMNS: Column<Schemas['Audit']>[] = [
  {
    title: 'Audit',
    cell: ({ id, title, createdAt }) => (
      <Lines main={<Link to={auditPath(id)}>{title}</Link>} under={formatTime(createdAt)} />
    ),
  },
  {
    title: 'Covers',
    cell: ({ coverage }) => <Lines main={spanOf(coverage)} under={sitesOf(coverage)} />,
  },
  { title: 'Finding', cell: ({ verdict }) => <FindingBadge {...verdict} /> },
  { title: 'Verdict', kind: 'prose', cell: ({ verdict }) => verdict.headline },
];

function readAudit(values: Values): Schemas['NewAudit'] {
  const sites = values.all('sites');
  return {
    title: values.optionalText('title'),
    from: values.optionalText('from'),
    to: values.optionalText('to'),
    sites: sites.length > 0 ? sites : undefined,
    control: values.optionalText('control'),
  };
}

function RunAudit(): ReactNode {
  const program = byId(useProgram().id);
  const sites = useSiteChoices();
  return (
    <FormDialog
      trigger={
        <Button look="primary" icon={Play}>
          Run an audit
        </Button>
      }
      title="Run an audit"
      about="It is kept unchanged, and viewers can read a copy with approximate counts. Leave the fields empty to cover everything."
      submit="Run audit"
      onSubmit={(values) =>
        api.POST('/api/v1/programs/{id}/audits', { ...program, body: readAudit(values) })
      }
    >
      <TextField name="title" label="Title" optional dir="auto" />
      <div className="fields">
        <PeriodField name="from" label="From" optional />
        <PeriodField name="to" label="To" optional />
      </div>
      {sites.length > 1 && <ChecksField name="sites" label="Only these sites" choices={sites} />}
      <TextField
        name="control"
        label="Control arm"
        hint="Only for a trial whose arms came from your own files."
        optional
      />
    </FormDialog>
  );
}

function AuditsPage(): ReactNode {
  const path = { id: useProgram().id };
  const mayRun = useActsAs('analyst');
  return (
    <Page
      title="Audits"
      about="Did the calls help, whom did they reach, and how sure can we be?"
      actions={mayRun && <RunAudit />}
    >
      {mayRun && <LatestJobs kind="audit" title="Running an audit" />}
      <Card>
        <PagedTable
          label="Audits"
          scope={[path]}
          request={(query) => api.GET('/api/v1/programs/{id}/audits', { params: { path, query } })}
          rowKey={({ id }) => id}
          empty={
            <Empty icon={ClipboardCheck} title="No audits yet">
              An analyst can run one after a few weeks of calls.
            </Empty>
          }
          columns={COLUMNS}
        />
      </Card>
    </Page>
  );
}

export default function AuditPages(): ReactNode {
  const [, opened] = useRoute('/audits/:auditId');
  return opened ? <AuditPage key={opened.auditId} id={opened.auditId} /> : <AuditsPage />;
}
