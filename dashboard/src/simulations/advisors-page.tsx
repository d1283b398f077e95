import type { ReactNode } from 'react';
import { byId, useApi } from '../api/client';
import type { Schemas } from '../api/types';
import { IntervalChart } from '../charts/interval-chart';
import type { IntervalRow } from '../charts/interval-chart';
import { perHundred } from '../charts/theme';
import { Verdict } from '../charts/verdict';
import { Card, Page } from '../desk/page';
import { Remarks } from '../desk/remarks';
import { Table } from '../desk/table';
import type { Column } from '../desk/table';
import { counted } from '../desk/words';
import { formatCount, formatPercent } from '../i18n/format';
import { Loaded } from '../ui/states';
import { BACK } from './simulation-kind';

export const TITLE = 'Which rule works where?';
export const USUAL = 'whittle';

type Site = Schemas['SiteAdvice'];

const TOO_FEW = 'Too few calls to say';

const pickOf = (method: 'ma-tlql' | 'ma-tlac') => (site: Site) =>
  site.advisors.find(({ pickedBy }) => pickedBy.includes(method))?.advisor;

const COLUMNS: Column<Site>[] = [
  { title: 'Site', cell: ({ site }) => <bdi>{site}</bdi> },
  {
    title: 'Trust',
    cell: ({ trusted }) => (trusted === USUAL ? trusted : <strong>{trusted}</strong>),
  },
  { title: 'MA-TLQL picked', cell: pickOf('ma-tlql') },
  { title: 'MA-TLAC picked', cell: pickOf('ma-tlac') },
  { title: 'People', kind: 'number', cell: ({ people }) => formatCount(people) },
  {
    title: 'Held-out calls',
    kind: 'number',
    cell: ({ heldOutCalls }) => formatCount(heldOutCalls),
  },
];

/** The rival that is trusted or, failing that, the best in the simulation. */
function rivalRow({ site, trusted, advisors: [, ...rivals] }: Site): IntervalRow {
  const [best] = [...rivals].sort((a, b) => b.simulatedWorth - a.simulatedWorth);
  const { advisor, gain } = rivals.find((rival) => rival.advisor === trusted) ?? best;
  const value = gain ? { ...gain, inDoubt: gain.low > 0 && advisor !== trusted } : TOO_FEW;
  return { label: site, under: advisor, value };
}

function Findings({
  verdict,
  warnings,
  depth,
  sites,
  methods,
}: Schemas['AdvisorFigures']): ReactNode {
  const anyLeaves = sites.some(({ trusted }) => trusted !== USUAL);
  const byMethod = methods.map(({ method, departures, gain }) => ({
    label: method.toUpperCase(),
    under: `Leaves ${USUAL} at ${counted(departures, 'site')}`,
    value: departures === 0 ? 'No change' : (gain ?? TOO_FEW),
  }));
  const unit = `On held-out people: how many more are engaged next week for each 100 calls than under ${USUAL}`;
  return (
    <Page title={TITLE} about={counted(sites.length, 'site')} back={BACK}>
      <Verdict
        tone={anyLeaves ? 'bad' : 'warning'}
        title={
          anyLeaves
            ? 'Another rule does better at some sites'
            : 'No site is shown to need another rule'
        }
        sentences={[
          verdict,
          anyLeaves
            ? 'Train a new model on the latest weeks, and compare again. A trial can test another rule.'
            : "The picks are simulated from half of each site's people, and checked on the other half.",
        ]}
      />
      <Remarks tone="warning" remarks={warnings} />
      <Card
        title="The best rival at each site"
        about={`${unit}, among the first ${formatPercent(depth)} of each ranking.`}
      >
        <IntervalChart rows={sites.map(rivalRow)} format={perHundred} />
      </Card>
      <Card
        title="Whom to trust"
        about="The picks are simulated. One is trusted only if held-out people bear it out."
      >
        <Table label="Whom to trust" columns={COLUMNS} rows={sites} rowKey={({ site }) => site} />
      </Card>
      <Card title="If every site took its pick" about={`${unit}.`}>
        <IntervalChart rows={byMethod} format={perHundred} />
      </Card>
    </Page>
  );
}

export function AdvisorsPage({ id }: { id: string }): ReactNode {
  const study = useApi('get', '/api/v1/advisor-studies/{id}', byId(id), { staleTime: Infinity });
  return <Loaded query={study}>{({ figures }) => <Findings {...figures} />}</Loaded>;
}
