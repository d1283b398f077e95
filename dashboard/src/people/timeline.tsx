import { CalendarX } from 'lucide-react';
import { useState } from 'react';
import type { ReactNode } from 'react';
import { useTranslation } from 'react-i18next';
import type { Schemas } from '../api/types';
import { OutcomeBadges } from '../calls/outcome-badges';
import { levelOf } from '../calls/recent-states';
import { useProgram } from '../desk/context';
import { Lines, Table } from '../desk/table';
import { inWords } from '../desk/words';
import { formatDate, formatTime } from '../i18n/format';
import { WITHDRAWALS } from '../lists/withdrawals';
import { actionName } from '../programs/actions';
import { Button } from '../ui/button';
import { Empty } from '../ui/states';
import { StatusBadge } from './statuses';

const SHOWN_AT_FIRST = 12;

type Timeline = Schemas['Timeline'];

function periodsLatestFirst({ history, lists, outcomes }: Timeline): string[] {
  const periods = new Set([...history, ...lists, ...outcomes].map(({ period }) => period));
  const order = (period: string): number =>
    Number.isNaN(Number(period)) ? Date.parse(period) : Number(period);
  return [...periods].sort((a, b) => order(b) - order(a));
}

function Calls({ period, history, outcomes }: Timeline & { period: string }): ReactNode {
  const program = useProgram();
  const recorded = outcomes.filter((outcome) => outcome.period === period).reverse();
  if (recorded.length > 0) {
    return recorded.map((outcome) => (
      <p key={outcome.id}>
        <OutcomeBadges outcome={outcome} />
        <span className="small muted block">
          {formatTime(outcome.at)}, <bdi>{outcome.recordedBy}</bdi>
        </span>
        {outcome.note && (
          <q className="small block typed" dir="auto">
            {outcome.note}
          </q>
        )}
      </p>
    ));
  }
  // A period's call is the action of the row before it.
  const before = history[history.findIndex((row) => row.period === period) - 1] as
    Schemas['TimelineRow'] | undefined;
  if (!before?.action) return null;
  const missed = before.reached === false && 'Not reached';
  if (before.action === 1) return missed || 'Called';
  return <Lines main={actionName(program, before.action)} under={missed} />;
}

function Periods(timeline: Timeline): ReactNode {
  const { t } = useTranslation();
  const program = useProgram();
  const [showsAll, setShowsAll] = useState(false);
  const periods = periodsLatestFirst(timeline);
  const listening = (period: string): string => {
    const row = timeline.history.find((other) => other.period === period);
    return row?.voided
      ? 'Void week'
      : inWords(t(`recent.${levelOf(row?.state ?? null, timeline.stateCount)}`));
  };
  const standing = (period: string): ReactNode => {
    const list = timeline.lists.filter((other) => other.period === period).at(-1);
    if (!list) return null;
    const listed = list.action > 1 ? `Listed for ${actionName(program, list.action)}` : 'Listed';
    if (list.withdrawnFor)
      return <Lines main={`${listed}, then withdrawn`} under={WITHDRAWALS[list.withdrawnFor]} />;
    return <Lines main={list.listed ? listed : 'Not listed'} under={list.explanation} />;
  };
  if (periods.length === 0) return <Empty icon={CalendarX} title="Nothing has been recorded yet" />;
  return (
    <>
      <Table
        label="Weeks"
        rows={showsAll ? periods : periods.slice(0, SHOWN_AT_FIRST)}
        rowKey={(period) => period}
        columns={[
          { title: 'Week', cell: (period) => <time>{formatDate(period)}</time> },
          { title: 'Messages', cell: listening },
          { title: 'Call list', cell: standing },
          { title: 'Calls', cell: (period) => <Calls {...timeline} period={period} /> },
        ]}
      />
      {!showsAll && periods.length > SHOWN_AT_FIRST && (
        <Button onClick={() => setShowsAll(true)}>Show earlier weeks</Button>
      )}
    </>
  );
}

export function TimelineTables(timeline: Timeline): ReactNode {
  const changes = timeline.statusChanges
    .map((change, position) => ({ ...change, position }))
    .reverse();
  return (
    <>
      {changes.length > 0 && (
        <Table
          label="Changes of status"
          rows={changes}
          rowKey={({ position }) => position}
          columns={[
            { title: 'Status became', cell: ({ status }) => <StatusBadge status={status} /> },
            {
              title: 'When',
              cell: ({ at, changedBy }) => <Lines main={formatTime(at)} under={changedBy} />,
            },
            { title: 'Why', cell: ({ reason, source }) => <bdi>{reason ?? inWords(source)}</bdi> },
          ]}
        />
      )}
      <Periods {...timeline} />
    </>
  );
}
