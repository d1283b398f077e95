import type { ReactNode } from 'react';
import { byId, useApi } from '../api/client';
import type { CallList, Schemas } from '../api/types';
import { Stat } from '../desk/page';
import { Table } from '../desk/table';
import type { Column } from '../desk/table';
import { counted } from '../desk/words';
import { formatCount, formatPercent } from '../i18n/format';
import { Loaded } from '../ui/states';
import { entriesOf } from '../ui/values';

const COUNTS = {
  calls: 'Calls',
  kept: 'Same caller',
  handovers: 'Handed over',
  firstCalls: 'First call',
};

function Loads({ total, callers, plannedAhead }: Schemas['Handovers']): ReactNode {
  const again = total.kept + total.handovers;
  const ofThose = (count: number): string | false =>
    again > 0 && `${formatPercent(count / again)} of those called before`;
  const counts = entriesOf(COUNTS).map(([key, title]): Column<Schemas['CallerCaseload']> => ({
    title,
    kind: 'number',
    cell: (caseload) => formatCount(caseload[key]),
  }));
  return (
    <>
      <dl className="stats">
        <Stat label="Same caller" value={formatCount(total.kept)} under={ofThose(total.kept)} />
        <Stat
          label="Handed over"
          value={formatCount(total.handovers)}
          under={ofThose(total.handovers)}
        />
        <Stat label="First call" value={formatCount(total.firstCalls)} />
        <Stat
          label="Busiest caller"
          value={counted(Math.max(0, ...callers.map(({ calls }) => calls)), 'call')}
          under={plannedAhead && `Planned up to ${counted(plannedAhead, 'week')} ahead`}
        />
      </dl>
      <Table
        label="Handovers by caller"
        compact
        rows={callers}
        rowKey={({ callerId }) => callerId}
        columns={[{ title: 'Caller', cell: ({ caller }) => <bdi>{caller}</bdi> }, ...counts]}
      />
    </>
  );
}

export function Handovers({ list }: { list: CallList }): ReactNode {
  return (
    <Loaded query={useApi('get', '/api/v1/call-lists/{id}/handovers', byId(list.id))}>
      {(handovers) =>
        handovers.callers.length > 0 ? (
          <Loads {...handovers} />
        ) : (
          <p className="muted">Nobody on this list has a caller.</p>
        )
      }
    </Loaded>
  );
}
