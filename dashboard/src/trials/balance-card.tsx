import type { ReactNode } from 'react';
import type { Schemas } from '../api/types';
import { significant } from '../charts/theme';
import { Card } from '../desk/page';
import { Table } from '../desk/table';
import type { Column } from '../desk/table';
import { counted, inWords } from '../desk/words';
import { formatCount, formatPercent } from '../i18n/format';
import { Badge } from '../ui/notice';

type Row = Schemas['BalanceRow'];

function labelOf({ feature, level }: Row): string {
  return `${inWords(feature)}${level === null ? ' (mean)' : `: ${level}`}`;
}

export function BalanceCard({
  balance: { arms, people, rows },
}: {
  balance: Schemas['Balance'];
}): ReactNode {
  const uneven = rows.filter(({ imbalanced }) => imbalanced).length;
  const summary =
    uneven === 0
      ? 'They differ by no more than chance explains.'
      : `They are uneven in ${counted(uneven, 'way')}.`;
  const armColumns = arms.map((arm, position): Column<Row> => ({
    title: `${arm} (${formatCount(people[position])})`,
    kind: 'number',
    cell: ({ level, values }) =>
      level === null ? significant(values[position]) : formatPercent(values[position], 1),
  }));
  return (
    <Card title="How alike the arms are" about={summary}>
      <details open={uneven > 0}>
        <summary>The balance table</summary>
        <Table
          label="Balance"
          rows={rows}
          rowKey={labelOf}
          columns={[
            {
              title: 'At the start',
              cell: (row) => (
                <>
                  <bdi>{labelOf(row)}</bdi> {row.imbalanced && <Badge tone="warning">Uneven</Badge>}
                </>
              ),
            },
            ...armColumns,
            {
              title: 'Gap, in standard deviations',
              kind: 'number',
              cell: ({ difference }) => difference.toFixed(2),
            },
          ]}
        />
      </details>
    </Card>
  );
}
