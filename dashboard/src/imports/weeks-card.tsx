import type { ReactNode } from 'react';
import { api } from '../api/client';
import type { Schemas } from '../api/types';
import { useLeadsAs, useProgram } from '../desk/context';
import { Card } from '../desk/page';
import { PagedTable } from '../desk/paged-table';
import { Lines } from '../desk/table';
import { formatCount, formatPercent, formatPeriod } from '../i18n/format';
import { ActionButton } from '../ui/action-button';
import { Button } from '../ui/button';
import { FormDialog } from '../ui/dialog';
import { TextField } from '../ui/fields';

const ROUTE = '/api/v1/programs/{id}/periods/{period}/void';

function remarkOn({ voidReason, outage }: Schemas['Period']): string | null {
  if (outage === null) return voidReason && `Set aside: ${voidReason}`;
  return voidReason === null ? 'Confirmed as true' : `Set aside. ${voidReason}`;
}

function Voiding({ period, voidReason, outage }: Schemas['Period']): ReactNode {
  const params = { path: { id: useProgram().id, period } };
  if (voidReason !== null && outage !== null) {
    return (
      <FormDialog
        trigger={<Button look="quiet">Confirm it</Button>}
        title={formatPeriod(period)}
        about={`${voidReason} Confirm it only if the messages went out and the file is whole. Whoever did not listen will then count as having missed the week.`}
        submit="Count this week"
        onSubmit={() => api.DELETE(ROUTE, { params })}
      />
    );
  }
  if (voidReason !== null) {
    return (
      <ActionButton look="quiet" action={() => api.DELETE(ROUTE, { params })}>
        Count it again
      </ActionButton>
    );
  }
  return (
    <FormDialog
      trigger={<Button look="quiet">Set aside</Button>}
      title={formatPeriod(period)}
      about="Its listening will count as unknown, and not as missed. Opt-outs stay."
      submit="Set aside"
      onSubmit={(values) => api.PUT(ROUTE, { params, body: { reason: values.text('reason') } })}
    >
      <TextField name="reason" label="Reason" hint="Analysts see it, so name nobody." />
    </FormDialog>
  );
}

export function WeeksCard(): ReactNode {
  const path = { id: useProgram().id };
  const mayVoid = useLeadsAs('coordinator');
  return (
    <Card
      title="Weeks of listening"
      about={
        mayVoid
          ? 'A week that looks like a telephone outage is set aside until you confirm it. You can set aside any other.'
          : 'A week that looks like a telephone outage is set aside. Only a coordinator for all sites, or an admin, can confirm it or set aside another.'
      }
    >
      <PagedTable<Schemas['Period']>
        label="Weeks"
        scope={[path]}
        pageSize={6}
        request={(query) => api.GET('/api/v1/programs/{id}/periods', { params: { path, query } })}
        rowKey={({ period }) => period}
        empty={<p className="muted">Weeks appear here once you have imported some history.</p>}
        columns={[
          {
            title: 'Week',
            cell: (week) => <Lines main={formatPeriod(week.period)} under={remarkOn(week)} />,
          },
          { title: 'People', kind: 'number', cell: ({ observed }) => formatCount(observed) },
          {
            title: 'Listening',
            kind: 'number',
            cell: ({ engagement }) => engagement !== null && formatPercent(engagement),
          },
          mayVoid && { title: 'Actions', kind: 'actions', cell: (week) => <Voiding {...week} /> },
        ]}
      />
    </Card>
  );
}
