import { Minus, Plus } from 'lucide-react';
import { useState } from 'react';
import type { ReactNode } from 'react';
import { useLocation } from 'wouter';
import { api, byId, useApi } from '../api/client';
import type { Schemas } from '../api/types';
import { useProgram } from '../desk/context';
import { Card, Page } from '../desk/page';
import { inWords } from '../desk/words';
import { resultOf } from '../jobs/jobs';
import { useModels, versionOf } from '../models/models';
import { PlannerFields, readPlanner } from '../programs/planner-fields';
import { Button } from '../ui/button';
import { ChecksField, NumberField, SelectField, TextField } from '../ui/fields';
import { Form } from '../ui/form';
import type { Values } from '../ui/values';
import { trialPath } from './trials';

type Arm = Schemas['NewTrialArm'];

const FEWEST_ARMS = 2;
const MOST_ARMS = 6;
const USUAL_LISTS = 8;
const FIRST_NAMES = ['No calls', 'Calls'];

/** The first arm is the control. */
function ArmFields({ position }: { position: number }): ReactNode {
  const { budget } = useProgram();
  const models = useModels().data ?? [];
  return (
    <fieldset className="arm">
      <legend className="label">
        {position === 0 ? 'The control arm' : `Arm ${position + 1}`}
      </legend>
      <TextField
        name={`${position}.name`}
        label="Name"
        dir="auto"
        initial={FIRST_NAMES.at(position)}
      />
      <NumberField
        name={`${position}.budget`}
        label="Calls each week"
        initial={position === 0 ? 0 : budget}
      />
      <NumberField name={`${position}.share`} label="Parts of the people" min={1} initial={1} />
      <SelectField
        name={`${position}.modelId`}
        label="Model"
        choices={[
          ['', 'The active one'],
          ...models.map((model) => [model.id, versionOf(model)] as const),
        ]}
      />
      <PlannerFields prefix={`${position}.`} optional />
    </fieldset>
  );
}

function readArm(values: Values, position: number): Arm {
  return {
    name: values.text(`${position}.name`),
    budget: values.number(`${position}.budget`),
    share: values.number(`${position}.share`),
    ...readPlanner(values, `${position}.`),
    modelId: values.optionalText(`${position}.modelId`),
  };
}

function readTrial(values: Values, positions: readonly number[]): Schemas['NewTrial'] {
  const arms = positions.map((position) => readArm(values, position));
  return {
    arms,
    control: arms[0].name,
    name: values.text('name'),
    periods: values.number('periods'),
    stratifyBy: values.all('stratifyBy'),
    effectPer100Calls: values.optionalNumber('effectPer100Calls'),
  };
}

function Strata(): ReactNode {
  const people =
    useApi('get', '/api/v1/programs/{id}/beneficiaries', byId(useProgram().id)).data?.items ?? [];
  const names = [...new Set(people.flatMap(({ features }) => Object.keys(features)))];
  if (names.length === 0) return null;
  return (
    <ChecksField
      name="stratifyBy"
      label="Keep the arms alike in"
      hint="Up to 4 features. They are always kept alike in starting engagement."
      choices={names.map((name) => [name, inWords(name)])}
    />
  );
}

export function DesignPage(): ReactNode {
  const program = byId(useProgram().id);
  const [, navigate] = useLocation();
  const [armCount, setArmCount] = useState(FEWEST_ARMS);
  const positions = Array.from({ length: armCount }, (_, position) => position);
  const draft = async (values: Values): Promise<void> => {
    const accepted = api.POST('/api/v1/programs/{id}/trials', {
      ...program,
      body: readTrial(values, positions),
    });
    navigate(trialPath(await resultOf(accepted, 'trialId')));
  };
  return (
    <Page
      title="Design a trial"
      about="This makes a draft and works out its power. Nobody is assigned until you start it."
      back={{ to: '/trials', label: 'Trials' }}
    >
      <Card>
        <Form submit="Work out the power" onSubmit={draft}>
          <div className="fields">
            <TextField name="name" label="Name of the trial" dir="auto" />
            <NumberField name="periods" label="Number of lists" min={1} initial={USUAL_LISTS} />
            <NumberField
              name="effectPer100Calls"
              label="Effect hoped for"
              hint="Extra engaged weeks per 100 calls."
              step="any"
              optional
            />
          </div>
          {positions.map((position) => (
            <ArmFields key={position} position={position} />
          ))}
          <div className="row">
            <Button
              look="quiet"
              icon={Plus}
              disabled={armCount === MOST_ARMS}
              onClick={() => setArmCount(armCount + 1)}
            >
              Add an arm
            </Button>
            <Button
              look="quiet"
              icon={Minus}
              disabled={armCount === FEWEST_ARMS}
              onClick={() => setArmCount(armCount - 1)}
            >
              Remove the last
            </Button>
          </div>
          <Strata />
        </Form>
      </Card>
    </Page>
  );
}
