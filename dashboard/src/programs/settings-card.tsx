import type { ReactNode } from 'react';
import { api, byId } from '../api/client';
import type { Schemas } from '../api/types';
import { useActsAs, useProgram } from '../desk/context';
import { Card, Facts } from '../desk/page';
import type { Fact } from '../desk/page';
import { Button } from '../ui/button';
import { FormDialog } from '../ui/dialog';
import type { Values } from '../ui/values';

export type Change = Schemas['ProgramChange'];

interface Props {
  readonly title: string;
  readonly facts: readonly Fact[];
  readonly read: (values: Values) => Change;
  /** The fields with which an admin changes these facts. */
  readonly children: ReactNode;
}

export function SettingsCard({ title, facts, read, children }: Props): ReactNode {
  const { id } = useProgram();
  const edit = (
    <FormDialog
      trigger={
        <Button look="quiet" aria-label={`Change ${title.toLowerCase()}`}>
          Change
        </Button>
      }
      title={title}
      submit="Save"
      done="Settings saved"
      onSubmit={(values) => api.PATCH('/api/v1/programs/{id}', { ...byId(id), body: read(values) })}
    >
      {children}
    </FormDialog>
  );
  return (
    <Card title={title} actions={useActsAs('admin') && edit}>
      <Facts facts={facts} />
    </Card>
  );
}
