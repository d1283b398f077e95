import type { ReactNode } from 'react';
import { navigate } from 'wouter/use-browser-location';
import { api, bodyOf } from '../api/client';
import { refreshAll } from '../api/query-client';
import { Card, Page } from '../desk/page';
import { NumberField, TextField } from '../ui/fields';
import { Form } from '../ui/form';
import type { Values } from '../ui/values';
import { programPath } from './programs';
import { ExploreField, PlaceFields, readExplore, readPlace } from './setting-fields';

export async function createProgram(values: Values): Promise<void> {
  const essentials = { name: values.text('name'), budget: values.number('budget') };
  const body = { ...essentials, ...readPlace(values), explore: readExplore(values) };
  const program = await bodyOf(api.POST('/api/v1/programs', { body }));
  await refreshAll();
  navigate(programPath(program));
}

export function NewProgramFields(): ReactNode {
  return (
    <>
      <div className="fields">
        <TextField name="name" label="Name of the program" dir="auto" />
        <NumberField name="budget" label="Calls each week" min={1} />
        <PlaceFields />
      </div>
      <ExploreField />
    </>
  );
}

export function FirstProgram(): ReactNode {
  return (
    <Page
      title="Welcome to Callplan"
      about="A few steps lead to your first call list. Start by describing your program. You can change this later."
    >
      <div className="narrow">
        <Card>
          <Form submit="Create program" onSubmit={createProgram}>
            <NewProgramFields />
          </Form>
        </Card>
      </div>
    </Page>
  );
}
