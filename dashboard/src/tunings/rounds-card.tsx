import type { ReactNode } from 'react';
import type { Schemas } from '../api/types';
import { intervalText } from '../charts/interval-chart';
import { Card } from '../desk/page';
import { Lines, Table } from '../desk/table';
import { formatCount, formatDate, formatPercent } from '../i18n/format';

const share = (value: number): string => formatPercent(value, 1);

export function RoundsCard({ rounds, proposal }: Schemas['WholeTuning']): ReactNode {
  if (rounds.length === 0) return null;
  const rows = rounds.map((one, r) => ({
    ...one,
    round: r + 1,
    result: proposal?.results?.find(({ round }) => round === r + 1),
    isJudged: proposal?.results !== undefined && proposal.round > r + 1,
  }));
  return (
    <Card
      title="Rounds"
      about="Engagement is as observed, with its 95% interval. Rounds can differ for reasons other than the value."
    >
      <Table
        label="Rounds"
        rows={rows}
        rowKey={({ round }) => round}
        columns={[
          {
            title: 'Round',
            cell: ({ round, from, to }) => (
              <Lines main={`Round ${round}`} under={`${formatDate(from)} to ${formatDate(to)}`} />
            ),
          },
          { title: 'Value', kind: 'number', cell: ({ value }) => value },
          {
            title: 'Engagement',
            kind: 'number',
            cell: ({ result, isJudged }) => {
              if (!result) return isJudged ? 'Left out' : 'No result yet';
              const { engagement } = result;
              return (
                <Lines main={share(engagement.estimate)} under={intervalText(engagement, share)} />
              );
            },
          },
          {
            title: 'People',
            kind: 'number',
            cell: ({ result }) => result && formatCount(result.people),
          },
          { title: 'Proposed', kind: 'number', cell: ({ proposed }) => proposed },
          { title: 'Approved by', cell: ({ approvedBy }) => approvedBy },
        ]}
      />
    </Card>
  );
}
