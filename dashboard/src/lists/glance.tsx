import { Shuffle } from 'lucide-react';
import type { ReactNode } from 'react';
import { api, byId } from '../api/client';
import type { CallList, Schemas } from '../api/types';
import { Card, Stat } from '../desk/page';
import { Table } from '../desk/table';
import { counted } from '../desk/words';
import { formatCount, formatPercent } from '../i18n/format';
import { Button } from '../ui/button';
import { FormDialog } from '../ui/dialog';
import { Badge } from '../ui/notice';
import { ProgressBar } from '../ui/progress-bar';
import { Loaded } from '../ui/states';
import { isLive, NO_CALLER, useProgress } from './lists';

type Work = Schemas['Work'];

function WorkTable({
  title,
  rows,
}: {
  title: string;
  rows: (Work & { id: string; name: ReactNode })[];
}): ReactNode {
  const bar = ({ attempted, toCall }: Work): ReactNode => (
    <ProgressBar label="Share tried" share={attempted / (attempted + toCall || 1)} />
  );
  return (
    <Table
      label={`Work by ${title.toLowerCase()}`}
      rows={rows}
      rowKey={({ id }) => id}
      compact
      columns={[
        { title, cell: ({ name }) => <bdi>{name}</bdi> },
        { title: 'Progress', kind: 'bar', cell: bar },
        { title: 'To call', kind: 'number', cell: ({ toCall }) => formatCount(toCall) },
        { title: 'Tried', kind: 'number', cell: ({ attempted }) => formatCount(attempted) },
        { title: 'Reached', kind: 'number', cell: ({ reached }) => formatCount(reached) },
      ]}
    />
  );
}

function Totals({ listed, withdrawn, toCall, attempted, reached }: Work): ReactNode {
  const shareOf = (part: number, whole: number, what: string): string | false =>
    whole > 0 && `${formatPercent(part / whole)} of those ${what}`;
  return (
    <dl className="stats card">
      <Stat
        label="Listed"
        value={formatCount(listed)}
        under={withdrawn > 0 && `${counted(withdrawn, 'has', 'have')} been withdrawn`}
      />
      <Stat
        label="Still to call"
        value={formatCount(toCall)}
        under={shareOf(toCall, listed, 'listed')}
      />
      <Stat
        label="Tried"
        value={formatCount(attempted)}
        under={shareOf(attempted, listed, 'listed')}
      />
      <Stat
        label="Reached"
        value={formatCount(reached)}
        under={shareOf(reached, attempted, 'tried')}
      />
    </dl>
  );
}

function ShareOut({ list }: { list: CallList }): ReactNode {
  return (
    <FormDialog
      trigger={
        <Button look="quiet" icon={Shuffle}>
          Share out again
        </Button>
      }
      title="Share out the calls again?"
      about="Everyone not yet tried is dealt among the callers by site and worker, even those you reassigned by hand."
      submit="Share out"
      done="Shared out"
      onSubmit={() => api.POST('/api/v1/call-lists/{id}/share-out', byId(list.id))}
    />
  );
}

export function Glance({ list }: { list: CallList }): ReactNode {
  return (
    <Loaded query={useProgress(list)}>
      {({ total, sites, callers }) => (
        <>
          <Totals {...total} />
          <div className="columns" hidden={total.listed === 0}>
            <Card title="By site">
              <WorkTable
                title="Site"
                rows={sites.map((work) => ({
                  ...work,
                  id: work.site ?? '',
                  name: work.site ?? 'No site',
                }))}
              />
            </Card>
            <Card title="By caller" actions={isLive(list) && <ShareOut list={list} />}>
              <WorkTable
                title="Caller"
                rows={callers.map((work) => ({
                  ...work,
                  id: work.callerId ?? '',
                  name: work.caller ?? <Badge tone="warning">{NO_CALLER}</Badge>,
                }))}
              />
            </Card>
          </div>
        </>
      )}
    </Loaded>
  );
}
