import type { ReactNode } from 'react';
import { api, byId, useApi } from '../api/client';
import { useProgram } from '../desk/context';
import { Card } from '../desk/page';
import { Lines, Table } from '../desk/table';
import { formatPeriod, formatTime } from '../i18n/format';
import { ActionButton } from '../ui/action-button';
import { PersonLink } from './person-link';

export function CallRequests(): ReactNode {
  const { data } = useApi('get', '/api/v1/programs/{id}/call-requests', byId(useProgram().id));
  if (!data?.items.length) return null;
  return (
    <Card title="Waiting for the next list">
      <Table
        label="Requested calls"
        rows={data.items}
        rowKey={({ id }) => id}
        columns={[
          {
            title: 'Person',
            cell: ({ beneficiaryId, period }) => (
              <Lines
                main={<PersonLink beneficiaryId={beneficiaryId} />}
                under={period && `${formatPeriod(period)}, whose draft was discarded`}
              />
            ),
          },
          {
            title: 'Added',
            cell: ({ createdAt, createdBy }) => (
              <Lines main={formatTime(createdAt)} under={createdBy} />
            ),
          },
          {
            title: 'Actions',
            kind: 'actions',
            cell: ({ id }) => (
              <ActionButton
                look="quiet"
                action={() => api.DELETE('/api/v1/call-requests/{id}', byId(id))}
              >
                Take back
              </ActionButton>
            ),
          },
        ]}
      />
    </Card>
  );
}
