import { Plus } from 'lucide-react';
import type { ReactNode } from 'react';
import { api } from '../api/client';
import type { Schemas } from '../api/types';
import { useLeadsAs, useProgram } from '../desk/context';
import { ForAllSites } from '../desk/for-all-sites';
import { Card } from '../desk/page';
import { PagedTable } from '../desk/paged-table';
import { formatCount, formatPeriod } from '../i18n/format';
import { ActionButton } from '../ui/action-button';
import { Button } from '../ui/button';
import { FormDialog } from '../ui/dialog';
import { NumberField } from '../ui/fields';
import { PeriodField } from './period-field';

const ROUTE = '/api/v1/programs/{id}/budgets/{period}';

export function PeriodBudgets(): ReactNode {
  const { id } = useProgram();
  const mayChange = useLeadsAs('coordinator');
  const add = (
    <FormDialog
      trigger={<Button icon={Plus}>Add a week</Button>}
      title="Change one week"
      about="A list that is already made stays as it is."
      submit="Save"
      onSubmit={(values) =>
        api.PUT(ROUTE, {
          params: { path: { id, period: values.text('period') } },
          body: { budget: values.number('budget') },
        })
      }
    >
      <PeriodField />
      <NumberField name="budget" label="Calls that week" hint="0 skips the week." initial={0} />
    </FormDialog>
  );
  return (
    <Card
      title="Holidays and special weeks"
      actions={
        <ForAllSites role="coordinator" to="change a week">
          {add}
        </ForAllSites>
      }
    >
      <PagedTable<Schemas['PeriodBudget']>
        label="Special weeks"
        scope={[id]}
        request={(query) =>
          api.GET('/api/v1/programs/{id}/budgets', { params: { path: { id }, query } })
        }
        rowKey={({ period }) => period}
        empty={<p className="muted">Every week has the usual number of calls.</p>}
        columns={[
          { title: 'Week', cell: ({ period }) => formatPeriod(period) },
          {
            title: 'Calls',
            cell: ({ budget }) => (budget === 0 ? 'Skipped' : formatCount(budget)),
          },
          mayChange && {
            title: 'Actions',
            kind: 'actions',
            cell: ({ period }) => (
              <ActionButton
                look="quiet"
                action={() => api.DELETE(ROUTE, { params: { path: { id, period } } })}
              >
                Back to usual
              </ActionButton>
            ),
          },
        ]}
      />
    </Card>
  );
}
