import { Play } from 'lucide-react';
import type { ReactNode } from 'react';
import { api, byId, useApi } from '../api/client';
import type { Schemas } from '../api/types';
import { useProgram } from '../desk/context';
import { formatCount } from '../i18n/format';
import { usePlannerChoices } from '../programs/programs';
import { Button } from '../ui/button';
import { FormDialog } from '../ui/dialog';
import { ChecksField, NumberField, SelectField, TextField } from '../ui/fields';
import type { Choice } from '../ui/fields';
import type { Values } from '../ui/values';
import type { SimulationKind } from './simulation-kind';
import { WhatIfPage } from './what-if-page';

type Order = Schemas['NewWhatIf'];

function readOrder(values: Values): Order {
  const planners = values.all('planners') as NonNullable<Order['planners']>;
  return {
    budgets: values.numbers('budgets'),
    periods: values.number('periods'),
    planners: planners.length > 0 ? planners : undefined,
    domain: values.optionalText('domain') as Order['domain'],
  };
}

function RunWhatIf(): ReactNode {
  const { id, budget } = useProgram();
  const planners = usePlannerChoices();
  const domains = useApi('get', '/api/v1/catalogue').data?.domains ?? [];
  const sources: Choice[] = [
    ['', 'This program'],
    ...domains.map(({ name }): Choice => [name, `The made-up ${name} domain`]),
  ];
  return (
    <FormDialog
      trigger={<Button icon={Play}>Try budgets</Button>}
      title="What would more calls buy?"
      about={`Each budget is compared with the ${formatCount(budget)} calls each week that the program has now.`}
      submit="Simulate"
      onSubmit={(values) =>
        api.POST('/api/v1/programs/{id}/what-ifs', { ...byId(id), body: readOrder(values) })
      }
    >
      <TextField
        name="budgets"
        label="Calls each week to try"
        hint="Whole budgets, with spaces between. For ten more callers who make 30 calls each, add 300 to today's. If empty, from half to twice it."
        optional
      />
      <NumberField name="periods" label="Weeks to look ahead" min={1} initial={12} />
      <details>
        <summary>Advanced settings</summary>
        <div className="stack">
          <ChecksField
            name="planners"
            label="Planners"
            hint="If none is ticked, the usual one and random calling."
            choices={planners}
          />
          <SelectField name="domain" label="Simulate" choices={sources} />
        </div>
      </details>
    </FormDialog>
  );
}

export const WHAT_IF: SimulationKind = {
  name: 'what-if',
  title: 'What would more calls buy?',
  about: 'Engagement at several budgets, such as with ten more callers.',
  Run: RunWhatIf,
  Findings: WhatIfPage,
};
