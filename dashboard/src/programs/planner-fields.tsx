import { useState } from 'react';
import type { ReactNode } from 'react';
import { useApi } from '../api/client';
import type { Schemas } from '../api/types';
import { useProgram } from '../desk/context';
import { OptionFields } from '../models/option-fields';
import { CheckField, SelectField } from '../ui/fields';
import type { Choice } from '../ui/fields';
import { Loaded } from '../ui/states';
import type { Values } from '../ui/values';

type PlannerOrder = Pick<Schemas['ProgramChange'], 'planner' | 'plannerOptions'>;

interface Props {
  /** Starts each field's name, where a form has several planners. */
  readonly prefix?: string;
  /** Offers "The program's", and starts with it. */
  readonly optional?: boolean;
}

const OPTIONS = 'plannerOptions.';
const NEEDS_TRAINING = ' It is trained with a model, so it needs a model that was trained for it.';

function Fields({
  prefix = '',
  optional,
  planners,
}: Props & { planners: Schemas['Planner'][] }): ReactNode {
  const program = useProgram();
  const initial = optional ? '' : program.planner;
  const [chosen, setChosen] = useState(initial);
  const [showsAll, setShowsAll] = useState(
    planners.some(({ name, advanced }) => advanced && name === program.planner),
  );
  const planner = planners.find(({ name }) => name === chosen);
  const choices = planners
    .filter(({ name, advanced }) => showsAll || !advanced || name === chosen)
    .map(({ name }): Choice => [name, name]);
  return (
    <div className="stack tight wide">
      <SelectField
        name={`${prefix}planner`}
        label="Planner"
        hint={planner && planner.description + (planner.trained ? NEEDS_TRAINING : '')}
        choices={optional ? [['', 'The program’s'], ...choices] : choices}
        initial={initial}
        onValueChange={setChosen}
      />
      <details>
        <summary>Advanced settings</summary>
        <div className="stack">
          <CheckField
            name={`${prefix}advanced`}
            label="Offer advanced planners"
            hint="For programs with no history, several actions, uncertain dynamics or unseen states."
            checked={showsAll}
            onChange={({ target }) => setShowsAll(target.checked)}
          />
          <div className="fields" key={chosen}>
            <OptionFields
              prefix={prefix + OPTIONS}
              options={planner?.options}
              given={chosen === program.planner ? program.plannerOptions : undefined}
            />
          </div>
        </div>
      </details>
    </div>
  );
}

/** Built from the service's catalogue, so a new planner needs no change here. */
export function PlannerFields(props: Props): ReactNode {
  return (
    <Loaded query={useApi('get', '/api/v1/catalogue')}>
      {({ planners }) => <Fields {...props} planners={planners} />}
    </Loaded>
  );
}

export function readPlanner(values: Values, prefix = ''): PlannerOrder {
  const planner = values.optionalText(`${prefix}planner`) as PlannerOrder['planner'];
  return planner ? { planner, plannerOptions: values.under(prefix + OPTIONS) } : {};
}
