import { Minus, Plus } from 'lucide-react';
import { useState } from 'react';
import type { ReactNode } from 'react';
import { useApi } from '../api/client';
import type { Schemas } from '../api/types';
import { useProgram } from '../desk/context';
import type { Fact } from '../desk/page';
import { Button } from '../ui/button';
import { CheckField, NumberField, TextField } from '../ui/fields';
import type { Values } from '../ui/values';
import { formatCost } from './actions';
import { SettingsCard } from './settings-card';
import type { Change } from './settings-card';

type OtherAction = Schemas['OtherAction'];

const MOST_OTHERS = 8;
const FIRST_NUMBER = 2;

function ActionFields({ place, given }: { place: number; given?: OtherAction }): ReactNode {
  return (
    <fieldset className="arm">
      <legend className="label">Action {FIRST_NUMBER + place}</legend>
      <input type="hidden" name="places" value={place} />
      <TextField
        name={`${place}.name`}
        label="Name"
        dir="auto"
        maxLength={40}
        initial={given?.name}
      />
      <NumberField
        name={`${place}.cost`}
        label="Cost in calls"
        min={0.01}
        max={100}
        step={0.01}
        initial={given?.cost}
      />
      {given && (
        <CheckField name={`${place}.paused`} label="Paused" defaultChecked={given.paused} />
      )}
    </fieldset>
  );
}

function ActionList(): ReactNode {
  const { otherActions } = useProgram();
  const [count, setCount] = useState(otherActions.length);
  return (
    <>
      <p className="muted">
        Such as an SMS at 0.1 or a home visit at 5. They share the week’s budget with calls, and
        callers see each name as you write it. A history file gives an action by its number.
      </p>
      {Array.from({ length: count }, (_, place) => (
        <ActionFields key={place} place={place} given={otherActions.at(place)} />
      ))}
      <div className="row">
        <Button
          look="quiet"
          icon={Plus}
          disabled={count === MOST_OTHERS}
          onClick={() => setCount(count + 1)}
        >
          Add an action
        </Button>
        <Button
          look="quiet"
          icon={Minus}
          disabled={count === 0}
          onClick={() => setCount(count - 1)}
        >
          Remove the last
        </Button>
      </div>
      <p className="small muted">
        If the program’s planner plans calls alone, saving an action changes it to lagrangian.
      </p>
    </>
  );
}

export function ActionSettings(): ReactNode {
  const { otherActions, planner } = useProgram();
  const planners = useApi('get', '/api/v1/catalogue').data?.planners ?? [];
  const callsOnly = planners.some(
    ({ name, severalActions }) => name === planner && !severalActions,
  );
  const read = (values: Values): Change => {
    const given = values.all('places').map((place) => ({
      name: values.text(`${place}.name`),
      cost: values.number(`${place}.cost`),
      paused: values.checked(`${place}.paused`),
    }));
    return { otherActions: given, ...(given.length > 0 && callsOnly && { planner: 'lagrangian' }) };
  };
  const facts = otherActions.map(({ name, cost, paused }): Fact => [
    name,
    `Costs ${formatCost(cost)}${paused ? ', paused' : ''}`,
  ]);
  return (
    <SettingsCard title="Actions" facts={[['Call', 'Costs 1'], ...facts]} read={read}>
      <ActionList />
    </SettingsCard>
  );
}
