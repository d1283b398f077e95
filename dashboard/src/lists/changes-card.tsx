import type { ReactNode } from 'react';
import type { CallList } from '../api/types';
import { Card } from '../desk/page';
import { Table } from '../desk/table';
import { formatCount } from '../i18n/format';
import { useProgress } from './lists';
import { WITHDRAWALS } from './withdrawals';

const FILL_AGAIN = ' To fill the places that are left, draw it again.';

export function ChangesCard({ list }: { list: CallList }): ReactNode {
  const progress = useProgress(list).data;
  if (!progress) return null;
  const { added, withdrawals, total } = progress;
  const changes = [
    { change: 'Added: promised, asked for or already called', people: added },
    ...withdrawals.map(({ cause, people }) => ({
      change: `Withdrawn: ${WITHDRAWALS[cause].toLowerCase()}`,
      people,
    })),
  ].filter(({ people }) => people > 0);
  if (changes.length === 0) return null;
  const hasGaps = list.status === 'draft' && total.withdrawn > added;
  return (
    <Card
      title="Changed since the draw"
      about={`The list follows outcomes, promises and statuses as they come in.${hasGaps ? FILL_AGAIN : ''}`}
    >
      <Table
        label="Changes since the draw"
        rows={changes}
        rowKey={({ change }) => change}
        compact
        columns={[
          { title: 'Change', cell: ({ change }) => change },
          { title: 'People', kind: 'number', cell: ({ people }) => formatCount(people) },
        ]}
      />
    </Card>
  );
}
