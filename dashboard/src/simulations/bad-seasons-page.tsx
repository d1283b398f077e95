import type { ReactNode } from 'react';
import { byId, useApi } from '../api/client';
import type { Schemas } from '../api/types';
import { IntervalChart } from '../charts/interval-chart';
import { signed, significant } from '../charts/theme';
import { Verdict } from '../charts/verdict';
import { Card, Page } from '../desk/page';
import { Remarks } from '../desk/remarks';
import { Table } from '../desk/table';
import type { Column } from '../desk/table';
import { counted } from '../desk/words';
import { formatCount } from '../i18n/format';
import { Loaded } from '../ui/states';
import { ApplySplit } from './apply-split';
import { BACK } from './simulation-kind';

export const TITLE = 'What if a bad season returns?';

const METHODS: Record<Schemas['JudgedSplit']['method'], string> = {
  present: 'As now',
  'by-size': 'By size of site',
  drmarl: 'DRMARL',
  'drmarl-exhaustive': 'DRMARL, trying every season',
  pooled: 'Seasons pooled',
  lagrangian: 'Lagrangian, for the worst season',
};

const COLUMNS: Column<Schemas['ProposedBudget']>[] = [
  { title: 'Site', cell: ({ site }) => <bdi>{site}</bdi> },
  { title: 'People', kind: 'number', cell: ({ people }) => formatCount(people) },
  { title: 'Calls now', kind: 'number', cell: ({ present }) => formatCount(Math.round(present)) },
  { title: 'Proposed', kind: 'number', cell: ({ proposed }) => formatCount(proposed) },
];

function Findings(figures: Schemas['SeasonFigures']): ReactNode {
  const { verdict, warnings, recommended, proposal, budget, keptBack, sites, seasons, splits } =
    figures;
  const about = [
    counted(budget, 'call'),
    counted(sites.length, 'site'),
    counted(seasons.length, 'season'),
  ];
  const compared = splits.filter(({ method }) => method === 'present' || method === proposal);
  const bySeason = seasons.flatMap(({ name }, k) =>
    compared.map(({ method, bySeason: values }) => ({
      label: `${name}: ${method === proposal ? 'proposed' : 'as now'}`,
      value: values[k],
    })),
  );
  const byMethod = splits
    .filter(({ method }) => method !== 'present')
    .map(({ method, gain }) => ({
      label: METHODS[method],
      under: method === proposal ? 'Proposed' : undefined,
      value: gain,
    }));
  return (
    <Page title={TITLE} about={about.join(' · ')} back={BACK}>
      <Verdict
        tone={recommended ? 'good' : 'warning'}
        title={recommended ? 'Another split holds up better' : 'No split is shown to be better'}
        sentences={[
          verdict,
          'These figures are simulated, and the next season may be unlike any past one.',
        ]}
      />
      <Remarks tone="warning" remarks={warnings} />
      <Card
        title="Calls for each site"
        about={keptBack > 0 && `People at no listed site keep ${counted(keptBack, 'call')}.`}
        actions={<ApplySplit {...figures} />}
      >
        <Table
          label="Calls for each site"
          columns={COLUMNS}
          rows={sites}
          rowKey={({ site }) => site}
          compact
        />
      </Card>
      <Card
        title="If each season came again"
        about="Simulated: the weeks of engagement that one week's calls add."
      >
        <IntervalChart rows={bySeason} format={significant} />
      </Card>
      <Card
        title="Each method in its worst season"
        about="Simulated: weeks of engagement, over the present split in its own worst season."
      >
        <IntervalChart rows={byMethod} format={signed} />
      </Card>
    </Page>
  );
}

export function BadSeasonsPage({ id }: { id: string }): ReactNode {
  const study = useApi('get', '/api/v1/season-studies/{id}', byId(id), { staleTime: Infinity });
  return <Loaded query={study}>{({ figures }) => <Findings {...figures} />}</Loaded>;
}
