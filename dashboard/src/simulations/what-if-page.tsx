import type { ReactNode } from 'react';
import { byId, useApi } from '../api/client';
import type { Schemas } from '../api/types';
import { intervalText } from '../charts/interval-chart';
import type { Interval } from '../charts/interval-chart';
import { LineChart, pointAt } from '../charts/line-chart';
import { signed } from '../charts/theme';
import { Verdict } from '../charts/verdict';
import { Card, Page } from '../desk/page';
import { Remarks } from '../desk/remarks';
import { Lines, Table } from '../desk/table';
import type { Column } from '../desk/table';
import { counted } from '../desk/words';
import { formatCount, formatPercent } from '../i18n/format';
import { Loaded } from '../ui/states';
import { BACK } from './simulation-kind';

type Curve = Schemas['BudgetCurve'];
type Row = Schemas['BudgetLevel'] & { readonly planner: string; readonly step?: Interval };

const NO_GAIN = { estimate: 0, low: 0, high: 0 };

const share = (value: number): string => formatPercent(value, 1);
const people = (value: number): string => signed(value, Math.abs(value) < 100 ? 1 : 0);

function ranged(value: Interval | undefined, format: (value: number) => string): ReactNode {
  return value && <Lines main={format(value.estimate)} under={intervalText(value, format)} />;
}

function rowsOf({ planner, points, usual }: Curve): Row[] {
  const others = points.filter(({ budget }) => budget !== usual?.budget);
  const levels = [...others, ...(usual ? [usual] : [])].sort((a, b) => a.budget - b.budget);
  return levels.map((level) => ({ ...level, planner }));
}

function columnsFor({ usual }: Curve): Column<Row>[] {
  return [
    { title: 'Planner', cell: ({ planner }) => planner },
    {
      title: 'Budget',
      kind: 'number',
      cell: ({ budget }) => (
        <Lines main={formatCount(budget)} under={budget === usual?.budget && 'usual'} />
      ),
    },
    { title: 'Engagement', kind: 'number', cell: ({ engagement }) => ranged(engagement, share) },
    { title: 'People, over no calls', kind: 'number', cell: ({ gain }) => ranged(gain, people) },
    {
      title: usual ? `Over the usual ${formatCount(usual.budget)}` : 'Over the budget below',
      kind: 'number',
      cell: ({ overUsual, step }) => ranged(usual ? overUsual : step, people),
    },
  ];
}

function Findings(figures: Schemas['WhatIfFigures']): ReactNode {
  const { verdict, warnings, domain, sample, unit, periods, runs, withoutCalls, curves } = figures;
  const about = [
    domain === null ? "This program's model" : `The made-up ${domain} domain`,
    `${formatCount(sample)} of ${counted(figures.people, 'person', 'people')}`,
    `${counted(runs, 'run')} of ${counted(periods, unit)}`,
  ];
  const chart = (
    title: string,
    measure: 'gain' | 'engagement',
    start: Interval,
    formatY: (value: number) => string,
  ): ReactNode => (
    <Card title={title} about="Simulated. Bands are 95% intervals.">
      <LineChart
        label={title}
        series={curves.map((curve) => ({
          name: curve.planner,
          points: [
            pointAt(0, start),
            ...rowsOf(curve).map((at) => pointAt(at.budget, at[measure])),
          ],
        }))}
        xTitle={`Budget each ${unit}`}
        formatX={formatCount}
        formatY={formatY}
      />
    </Card>
  );
  return (
    <Page title="What would more calls buy?" about={about.join(' · ')} back={BACK}>
      <Verdict
        tone="warning"
        title={verdict}
        sentences={['None of this was observed. An audit or a trial shows what calls achieved.']}
      />
      <Remarks tone="warning" remarks={warnings} />
      {chart(`More people engaged each ${unit} than with no calls`, 'gain', NO_GAIN, formatCount)}
      {chart('Engagement against budget', 'engagement', withoutCalls, share)}
      <Card title="The figures" about="Simulated, with 95% intervals.">
        <Table
          label="Simulated figures"
          columns={columnsFor(curves[0])}
          rows={curves.flatMap(rowsOf)}
          rowKey={({ planner, budget }) => `${planner} ${budget}`}
        />
      </Card>
    </Page>
  );
}

export function WhatIfPage({ id }: { id: string }): ReactNode {
  const whatIf = useApi('get', '/api/v1/what-ifs/{id}', byId(id), { staleTime: Infinity });
  return <Loaded query={whatIf}>{({ figures }) => <Findings {...figures} />}</Loaded>;
}
