import type { ReactNode } from 'react';
import type { CallList } from '../api/types';
import { Card } from '../desk/page';
import { Table } from '../desk/table';
import { formatCount } from '../i18n/format';
import { actionsOf, formatCost } from '../programs/actions';
import { useProgress } from './lists';

export function SpendingCard({ list }: { list: CallList }): ReactNode {
  const work = useProgress(list).data?.actions;
  if (!work || list.otherActions.length === 0) return null;
  const rows = actionsOf(list).map((action) => {
    const {
      toCall = 0,
      attempted = 0,
      reached = 0,
    } = work.find((one) => one.action === action.action) ?? {};
    return { ...action, toCall, attempted, reached, spent: action.cost * (toCall + attempted) };
  });
  const spent = rows.reduce((total, row) => total + row.spent, 0);
  return (
    <Card
      title="By action"
      about={`These use ${formatCost(spent)} of the week’s budget of ${formatCount(list.budget)}. A call costs 1.`}
    >
      <Table
        label="Work by action"
        rows={rows}
        rowKey={({ action }) => action}
        compact
        columns={[
          { title: 'Action', cell: ({ name }) => <bdi>{name}</bdi> },
          { title: 'To do', kind: 'number', cell: ({ toCall }) => formatCount(toCall) },
          { title: 'Tried', kind: 'number', cell: ({ attempted }) => formatCount(attempted) },
          { title: 'Reached', kind: 'number', cell: ({ reached }) => formatCount(reached) },
          { title: 'Cost', kind: 'number', cell: (row) => formatCost(row.spent) },
        ]}
      />
    </Card>
  );
}
