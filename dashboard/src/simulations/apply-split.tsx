import { Check } from 'lucide-react';
import type { ReactNode } from 'react';
import { api, byId, useApi } from '../api/client';
import type { Schemas } from '../api/types';
import { useActsAs, useLeadsAs, useProgram } from '../desk/context';
import { formatCount } from '../i18n/format';
import { PeriodField } from '../programs/period-field';
import { lengthOf } from '../trials/trials';
import { Button } from '../ui/button';
import { FormDialog } from '../ui/dialog';
import { Notice } from '../ui/notice';

function TrialNotices(): ReactNode {
  const trials = useApi('get', '/api/v1/programs/{id}/trials', byId(useProgram().id)).data?.items;
  return trials
    ?.filter(({ status }) => status === 'running')
    .map((trial) => (
      <Notice key={trial.id} tone="warning">
        {lengthOf(trial)} are made by the trial “<bdi>{trial.name}</bdi>”, and no split applies to
        them.
      </Notice>
    ));
}

/** An admin changes the program's settings. A coordinator changes one week, as anywhere else. */
export function ApplySplit({ sites, budget, recommended }: Schemas['SeasonFigures']): ReactNode {
  const program = useProgram();
  const isAdmin = useActsAs();
  if (!useLeadsAs('coordinator')) return null;
  if (program.budget !== budget) {
    return (
      <p className="small muted">
        This divides {formatCount(budget)} calls, and the budget has changed. Simulate again.
      </p>
    );
  }
  const siteBudgets = sites.map(({ site, proposed }) => ({ site, budget: proposed }));
  const doubt = (
    <>
      {!recommended && (
        <Notice tone="warning">This split is not shown to be better than the present one.</Notice>
      )}
      <TrialNotices />
    </>
  );
  return (
    <>
      <FormDialog
        trigger={<Button>Use for one week</Button>}
        title="Use this split for one week"
        about="It replaces any budget that the week has of its own. A list that is already made stays as it is."
        submit="Save"
        done="The split is saved for that week."
        onSubmit={(values) =>
          api.PUT('/api/v1/programs/{id}/budgets/{period}', {
            params: { path: { id: program.id, period: values.text('period') } },
            body: { budget, siteBudgets },
          })
        }
      >
        {doubt}
        <PeriodField />
      </FormDialog>
      {isAdmin && (
        <FormDialog
          trigger={
            <Button icon={Check} look={recommended ? 'primary' : undefined}>
              Use from now on
            </Button>
          }
          title="Use this split from now on"
          about="It replaces the sites' budgets in the program's settings. A site that is added later will need one of its own."
          submit="Save"
          done="The sites’ new budgets are saved."
          onSubmit={() =>
            api.PATCH('/api/v1/programs/{id}', { ...byId(program.id), body: { siteBudgets } })
          }
        >
          {doubt}
        </FormDialog>
      )}
    </>
  );
}
