import { useState } from 'react';
import type { ReactNode } from 'react';
import type { Schemas } from '../api/types';
import { intervalText } from '../charts/interval-chart';
import { Filter } from '../desk/filters';
import { Card, Stat } from '../desk/page';
import { Lines, Table } from '../desk/table';
import type { Column } from '../desk/table';
import { counted, inWords } from '../desk/words';
import { formatCount, formatDate, formatPercent } from '../i18n/format';
import { Badge } from '../ui/notice';
import type { Figures } from './audits';

function shareOf(share: Schemas['Estimate'] | null): ReactNode {
  return (
    share && (
      <Lines main={formatPercent(share.estimate)} under={intervalText(share, formatPercent)} />
    )
  );
}

export function EquityCard({ equity, approximate, coverage: { unit } }: Figures): ReactNode {
  const [chosen, setChosen] = useState<string>();
  const shown = equity.find(({ by }) => by === chosen) ?? equity.at(0);
  if (!shown) return null;
  const hidden =
    shown.suppressed > 0
      ? ` ${counted(shown.suppressed, 'group is', 'groups are')} too small to name.`
      : '';
  const wait: Column<Schemas['GroupEquity']> = {
    title: 'Longest wait',
    kind: 'number',
    cell: ({ longestWait }) => counted(longestWait, unit),
  };
  return (
    <Card
      title="Who got the calls"
      about={`Each share has its 95% interval under it.${hidden}`}
      actions={
        <Filter
          label="Share calls by"
          choices={equity.map(({ by }) => [by, inWords(by)])}
          value={shown.by}
          onChange={setChosen}
        />
      }
    >
      <Table
        label="Calls by group"
        rows={shown.groups}
        rowKey={({ group }) => group}
        columns={[
          {
            title: inWords(shown.by),
            cell: ({ group, people }) => (
              <Lines main={group} under={counted(people, 'person', 'people')} />
            ),
          },
          {
            title: 'Share of people',
            kind: 'number',
            cell: (group) => shareOf(group.shareOfPeople),
          },
          { title: 'Share of calls', kind: 'number', cell: (group) => shareOf(group.shareOfCalls) },
          { title: 'Never listed', kind: 'number', cell: (group) => shareOf(group.neverListed) },
          ...(approximate ? [] : [wait]),
        ]}
      />
    </Card>
  );
}

function tally(count: number, rate: number | null): string {
  return formatCount(count) + (rate === null ? '' : ` (${formatPercent(rate)})`);
}

export function OperationsCard({
  operations,
  approximate,
  coverage: { unit },
}: Figures): ReactNode {
  const { people, total, bySite, byCaller, byPeriod } = operations;
  const [by = 'site', setBy] = useState<'site' | 'caller' | 'period'>();
  const periods = byPeriod.map((row) => ({ ...row, name: formatDate(row.period) }));
  const rows: (Schemas['NamedWorkTally'] & { barelyWorked?: boolean })[] = {
    site: approximate ? [{ ...total, name: 'In all' }, ...bySite] : bySite,
    caller: byCaller,
    period: periods,
  }[by];
  const titles = { site: 'Site', caller: 'Caller', period: inWords(unit) };
  const presumed =
    total.presumed > 0
      ? ` ${counted(total.presumed, 'imported call')} had no result, and count as reached.`
      : '';
  return (
    <Card
      title="The work done"
      about={`Tried is out of those listed and not withdrawn. Reached is out of those tried.${presumed}`}
      actions={
        !approximate && (
          <Filter
            label="Show work by"
            choices={[
              ['site', titles.site],
              ['caller', titles.caller],
              ['period', titles.period],
            ]}
            value={by}
            onChange={setBy}
          />
        )
      }
    >
      <dl className="stats">
        <Stat label="People enrolled" value={formatCount(people.enrolled)} />
        <Stat label="Ever listed" value={formatCount(people.listed)} />
        <Stat label="Ever reached" value={formatCount(people.reached)} />
        <Stat label="Completed" value={formatCount(people.completed)} />
      </dl>
      <Table
        label="Work done"
        rows={rows}
        rowKey={({ name }) => name}
        columns={[
          {
            title: titles[by],
            cell: ({ name, barelyWorked }) => (
              <>
                <bdi>{name}</bdi> {barelyWorked && <Badge tone="warning">Barely worked</Badge>}
              </>
            ),
          },
          { title: 'Listed', kind: 'number', cell: ({ listed }) => formatCount(listed) },
          { title: 'Withdrawn', kind: 'number', cell: ({ withdrawn }) => formatCount(withdrawn) },
          {
            title: 'Tried',
            kind: 'number',
            cell: ({ attempted, attemptRate }) => tally(attempted, attemptRate),
          },
          {
            title: 'Reached',
            kind: 'number',
            cell: ({ reached, reachRate }) => tally(reached, reachRate),
          },
        ]}
      />
    </Card>
  );
}
