import type { ReactNode } from 'react';
import { api, byId, useApi } from '../api/client';
import { useLeadsAs, useProgram } from '../desk/context';
import { Button } from '../ui/button';
import { FormDialog } from '../ui/dialog';
import { UserError } from '../ui/explain';
import { CheckField, ChecksField } from '../ui/fields';
import { Notice } from '../ui/notice';
import type { Values } from '../ui/values';

const CONTROL_ARMS = '/api/v1/programs/{id}/control-arms';

/** An empty form must not pass for the answer that everyone may be called. */
function answerIn(values: Values): string[] {
  const arms = values.all('arms');
  if (values.checked('none') === (arms.length === 0)) return arms;
  throw new UserError('Tick the control arm, or else that no arm is kept from calls.');
}

function Answer({ arms }: { arms: readonly string[] }): ReactNode {
  const program = byId(useProgram().id);
  return (
    <FormDialog
      trigger={<Button look="primary">Name the control</Button>}
      title="Which trial arm is the control?"
      about="Its people are never listed, and leave any open list. Only an admin can change this later."
      submit="Save"
      done="Saved"
      onSubmit={(values) =>
        api.PUT(CONTROL_ARMS, { ...program, body: { controlArms: answerIn(values) } })
      }
    >
      <ChecksField name="arms" label="Never call" choices={arms.map((arm) => [arm, arm])} />
      <CheckField name="none" label="No arm is kept from calls" />
    </FormDialog>
  );
}

/** Shown while people have trial arms and none is known to be the control. */
export function ControlQuestion(): ReactNode {
  const { data } = useApi('get', CONTROL_ARMS, byId(useProgram().id));
  const mayAnswer = useLeadsAs('coordinator', 'analyst');
  if (!data?.question) return null;
  return (
    <Notice tone="warning" action={mayAnswer && <Answer arms={data.trialArms} />}>
      <strong>Your people are in trial arms, and none is known to be the control.</strong> No list
      can be made until {mayAnswer ? 'you say' : 'someone with access to every site says'} which.
    </Notice>
  );
}
