import type { ReactNode } from 'react';
import { byId, useApi } from '../api/client';
import type { CallList, Schemas } from '../api/types';
import { Stat } from '../desk/page';
import { Remarks } from '../desk/remarks';
import { Table } from '../desk/table';
import { inWords } from '../desk/words';
import { formatCount, formatPercent } from '../i18n/format';
import { Badge } from '../ui/notice';
import { Loaded } from '../ui/states';

type Report = Schemas['SharesReport'];
type Engaged = Schemas['Engaged'];

const tenths = (count: number): string => formatCount(Math.round(10 * count) / 10 + 0);

function Cost({ noCalls, plain, fair }: Engaged): ReactNode {
  const lost = plain - fair;
  const share = plain > noCalls && formatPercent(Math.abs(lost) / (plain - noCalls));
  return (
    <>
      <Stat label="Listeners added" value={tenths(fair - noCalls)} />
      <Stat label="Listeners added without" value={tenths(plain - noCalls)} />
      <Stat
        label={lost >= 0 ? 'Listeners that fairness costs' : 'Listeners that fairness adds'}
        value={tenths(Math.abs(lost))}
        under={share && `${share} of what the calls add`}
      />
    </>
  );
}

function caveatOf({ total, callsHelp }: Report): string {
  if (!total.engaged) return 'There is no model yet, so what fairness costs cannot be estimated.';
  const expected =
    'Listeners are what the model expects in the week of the calls, not a measurement.';
  return callsHelp ? expected : `${expected} The data do not show yet that calls help at all.`;
}

function Groups({ rules, groups, total }: Report): ReactNode {
  const listening = (key: keyof Engaged) => (group: Report['groups'][number]) =>
    group.engaged && group.people > 0 && formatPercent(group.engaged[key] / group.people, 1);
  const modelled = total.engaged !== null;
  return (
    <Table
      label="Calls by group"
      rows={groups}
      rowKey={({ name }) => name}
      columns={[
        { title: inWords(rules.groupBy), cell: ({ name }) => <bdi>{name}</bdi> },
        { title: 'People', kind: 'number', cell: ({ people }) => formatCount(people) },
        { title: 'Calls', kind: 'number', cell: ({ calls }) => <strong>{tenths(calls)}</strong> },
        { title: 'Calls without', kind: 'number', cell: ({ plainCalls }) => tenths(plainCalls) },
        modelled && { title: 'Listening', kind: 'number', cell: listening('fair') },
        modelled && { title: 'Listening without', kind: 'number', cell: listening('plain') },
        total.overdue > 0 && {
          title: 'Waiting too long',
          kind: 'number',
          cell: ({ overdue }) => formatCount(overdue),
        },
      ]}
    />
  );
}

function Turns({ title, rows }: { title: string; rows: Report['routes'] }): ReactNode {
  return (
    <Table
      label={`Turns by ${title.toLowerCase()}`}
      compact
      rows={rows}
      rowKey={({ name }) => name}
      columns={[
        { title, cell: ({ name }) => <bdi>{name}</bdi> },
        { title: 'Share of weeks', kind: 'number', cell: ({ chance }) => formatPercent(chance) },
        {
          title: 'This list',
          cell: ({ visited }) => visited && <Badge tone="good">Visited</Badge>,
        },
      ]}
    />
  );
}

function Findings({ report }: { report: Report }): ReactNode {
  const { total, rules, routes, sites } = report;
  return (
    <>
      <dl className="stats">
        <Stat
          label="Calls"
          value={tenths(total.calls)}
          under={rules.longestWait && `${formatCount(total.due)} to keep the longest wait`}
        />
        {total.engaged && <Cost {...total.engaged} />}
      </dl>
      <p className="small muted">
        {caveatOf(report)} “Without” is the list that would have been made without fair shares.
      </p>
      <Groups {...report} />
      {routes.length > 0 && (
        <div className="columns">
          <Turns title="Route" rows={routes} />
          <Turns title="Site" rows={sites} />
        </div>
      )}
    </>
  );
}

export function SharesReport({ list }: { list: CallList }): ReactNode {
  return (
    <Loaded query={useApi('get', '/api/v1/call-lists/{id}/fair-shares', byId(list.id))}>
      {({ report }) => (
        <>
          <Remarks tone="warning" remarks={list.warnings} />
          {report ? (
            <Findings report={report} />
          ) : (
            <p className="muted">
              This list was made without fair shares. To see what they would cost, set some rules
              and make a draft of the next list.
            </p>
          )}
        </>
      )}
    </Loaded>
  );
}
