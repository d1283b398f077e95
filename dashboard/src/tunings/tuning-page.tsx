import { useState } from 'react';
import type { ReactNode } from 'react';
import { api, byId, useApi } from '../api/client';
import type { Schemas } from '../api/types';
import { LineChart, pointAt } from '../charts/line-chart';
import { Verdict } from '../charts/verdict';
import { useLeadsAs } from '../desk/context';
import { Filter } from '../desk/filters';
import { Card, Page } from '../desk/page';
import { Remarks } from '../desk/remarks';
import { Table } from '../desk/table';
import type { Column } from '../desk/table';
import { counted } from '../desk/words';
import { formatDate, formatPercent } from '../i18n/format';
import { LatestJobs } from '../jobs/job-progress';
import { ActionButton } from '../ui/action-button';
import { Button } from '../ui/button';
import { FormDialog } from '../ui/dialog';
import { SelectField } from '../ui/fields';
import type { Choice } from '../ui/fields';
import { Loaded } from '../ui/states';

type Tuning = Schemas['WholeTuning'];

const ROUND_COLUMNS: Column<Schemas['TuningRound']>[] = [
  { title: 'Lists of', cell: ({ from, to }) => `${formatDate(from)} to ${formatDate(to)}` },
  { title: 'Value', kind: 'number', cell: ({ value }) => value },
  { title: 'Proposed', kind: 'number', cell: ({ proposed }) => proposed },
  { title: 'Approved by', cell: ({ approvedBy }) => approvedBy },
];

function NextStep({ id, values, site, periods, proposal, awaitsApproval }: Tuning): ReactNode {
  if (!proposal || !awaitsApproval) {
    return (
      <ActionButton action={() => api.POST('/api/v1/tunings/{id}/proposals', byId(id))}>
        Propose the next value
      </ActionButton>
    );
  }
  const effect = site === null ? 'Coordinators get an alert' : 'The budgets are set';
  return (
    <FormDialog
      trigger={<Button look="primary">Approve a value</Button>}
      title="Approve a value"
      about={`${effect} for the next ${counted(periods, 'list')}.`}
      submit="Approve"
      done="Approved."
      onSubmit={(typed) =>
        api.POST('/api/v1/tunings/{id}/rounds', {
          ...byId(id),
          body: { value: typed.number('value') },
        })
      }
    >
      <SelectField
        name="value"
        label="Value"
        initial={proposal.value}
        choices={values.map((value): Choice => [
          String(value),
          value === proposal.value ? `${value}, as proposed` : String(value),
        ])}
      />
    </FormDialog>
  );
}

function Response({ name, values, proposal }: Tuning): ReactNode {
  const [chosen, choose] = useState<string>();
  if (!proposal || proposal.expected.length === 0) return null;
  const { expected } = proposal.sites.find(({ site }) => site === chosen) ?? proposal;
  const points = expected.map((estimate, x) => pointAt(values[x], estimate));
  const sites = proposal.sites.map(({ site }) => [site, site] as const);
  return (
    <Card
      title="Expected engagement at each value"
      about="The band is a 95% interval. It assumes that nothing else changed much between rounds."
      actions={
        <Filter label="Site" all="All sites" choices={sites} value={chosen} onChange={choose} />
      }
    >
      <LineChart
        label="Expected engagement at each value"
        series={[{ name: chosen ?? 'All sites', points }]}
        xTitle={name}
        formatY={(share) => formatPercent(share, 1)}
      />
    </Card>
  );
}

function Findings(tuning: Tuning): ReactNode {
  const { name, site, periods, proposal, rounds, awaitsApproval } = tuning;
  const decides = useLeadsAs('analyst');
  const meaning = site === null ? 'Carried out by staff' : `The percentage of calls for ${site}`;
  const approved = rounds.at(-1);
  const status =
    approved && !awaitsApproval
      ? `${approved.value} is approved, through the list of ${formatDate(approved.to)}.`
      : 'Nothing changes until an analyst approves a value.';
  return (
    <Page
      title={name}
      about={`${meaning} · ${counted(periods, 'list')} in each round`}
      back={{ to: '/tunings', label: 'Tuning' }}
      actions={decides && <NextStep {...tuning} />}
    >
      {decides && <LatestJobs kind="tuning-proposal" title="Proposing a value" />}
      {proposal && <Verdict tone="warning" title={proposal.verdict} sentences={[status]} />}
      <Remarks tone="warning" remarks={proposal?.warnings ?? []} />
      <Response {...tuning} />
      {rounds.length > 0 && (
        <Card title="Rounds">
          <Table label="Rounds" columns={ROUND_COLUMNS} rows={rounds} rowKey={({ from }) => from} />
        </Card>
      )}
    </Page>
  );
}

export function TuningPage({ id }: { id: string }): ReactNode {
  const tuning = useApi('get', '/api/v1/tunings/{id}', byId(id));
  return <Loaded query={tuning}>{(found) => <Findings {...found} />}</Loaded>;
}
