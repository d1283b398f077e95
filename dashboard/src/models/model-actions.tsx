import { Play } from 'lucide-react';
import type { ReactNode } from 'react';
import { api, byId } from '../api/client';
import type { Model } from '../api/types';
import { useLeadsAs, useProgram } from '../desk/context';
import { PlannerFields, readPlanner } from '../programs/planner-fields';
import { useModelFreeNote } from '../programs/programs';
import { Button } from '../ui/button';
import type { ButtonProps } from '../ui/button';
import { FormDialog } from '../ui/dialog';
import { Notice } from '../ui/notice';
import { MethodFields, readMethod } from './method-fields';

const ACTIVE_MODEL = '/api/v1/programs/{id}/active-model';

export function Train(): ReactNode {
  const program = byId(useProgram().id);
  return (
    <FormDialog
      trigger={
        <Button look="primary" icon={Play}>
          Train a model
        </Button>
      }
      title="Train a model"
      about="It learns from all of the history so far. The first model becomes active by itself. A later one waits until you activate it."
      submit="Start training"
      onSubmit={(values) =>
        api.POST('/api/v1/programs/{id}/models', {
          ...program,
          body: { ...readMethod(values), ...readPlanner(values) },
        })
      }
    >
      <MethodFields />
      <details>
        <summary>Train it for another planner, as for a trial</summary>
        <PlannerFields optional />
      </details>
    </FormDialog>
  );
}

interface ActivateProps extends Pick<ButtonProps, 'look'> {
  readonly model: Model;
  readonly label?: string;
}

export function Activate({ model, label = 'Activate', look }: ActivateProps): ReactNode {
  const program = byId(useProgram().id);
  if (!useLeadsAs('analyst')) return null;
  return (
    <FormDialog
      trigger={<Button look={look}>{label}</Button>}
      title={`Activate version ${model.version}?`}
      about="It will make every list from now on. Lists already made stay as they are, and you can go back."
      submit="Activate"
      done={`Version ${model.version} is active`}
      onSubmit={() => api.PUT(ACTIVE_MODEL, { ...program, body: { modelId: model.id } })}
    >
      {!model.evaluation?.beatsRandom && <Notice tone="warning">{model.verdict}</Notice>}
      {model.rematch?.shownWorse && (
        <Notice tone="bad">It did worse than the model that was active when it was trained.</Notice>
      )}
    </FormDialog>
  );
}

export function Deactivate(): ReactNode {
  const program = byId(useProgram().id);
  const note = useModelFreeNote();
  if (!useLeadsAs('analyst')) return null;
  return (
    <FormDialog
      trigger={<Button>Stop using it</Button>}
      title="Stop using this model?"
      about={
        note ??
        'Lists will be drawn at random until you activate a model. New ones will not activate themselves.'
      }
      submit="Stop using it"
      danger
      onSubmit={() => api.PUT(ACTIVE_MODEL, { ...program, body: { modelId: null } })}
    />
  );
}
