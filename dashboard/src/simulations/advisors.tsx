import { Play } from 'lucide-react';
import type { ReactNode } from 'react';
import { api, byId } from '../api/client';
import type { Schemas } from '../api/types';
import { useProgram } from '../desk/context';
import { usePlannerChoices } from '../programs/programs';
import { Button } from '../ui/button';
import { FormDialog } from '../ui/dialog';
import { ChecksField } from '../ui/fields';
import type { Values } from '../ui/values';
import { AdvisorsPage, TITLE, USUAL } from './advisors-page';
import type { SimulationKind } from './simulation-kind';

type Order = Schemas['NewAdvisorStudy'];

function readOrder(values: Values): Order {
  const advisors = values.all('advisors') as NonNullable<Order['advisors']>;
  return advisors.length > 0 ? { advisors } : {};
}

function RunAdvisors(): ReactNode {
  const { id } = useProgram();
  const rivals = usePlannerChoices().filter(([name]) => name !== USUAL);
  return (
    <FormDialog
      trigger={<Button icon={Play}>Compare rules</Button>}
      title={TITLE}
      about="Each site's own logs say whether a plain rule does better there than the model's ranking."
      submit="Simulate"
      onSubmit={(values) =>
        api.POST('/api/v1/programs/{id}/advisor-studies', { ...byId(id), body: readOrder(values) })
      }
    >
      <details>
        <summary>Advanced settings</summary>
        <ChecksField
          name="advisors"
          label={`Planners to compare with ${USUAL}`}
          hint="If none is ticked, least-engaged, round-robin and random."
          choices={rivals}
        />
      </details>
    </FormDialog>
  );
}

export const ADVISORS: SimulationKind = {
  name: 'advisors',
  title: TITLE,
  about: "The sites, if any, where another rule beats the model's ranking.",
  Run: RunAdvisors,
  Findings: AdvisorsPage,
};
