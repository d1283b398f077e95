import { Plus } from 'lucide-react';
import type { ReactElement, ReactNode } from 'react';
import { Card } from '../desk/page';
import { Table } from '../desk/table';
import { counted } from '../desk/words';
import { useSiteChoices } from '../programs/programs';
import { ActionButton } from '../ui/action-button';
import { Button } from '../ui/button';
import { FormDialog } from '../ui/dialog';
import { ChecksField, NumberField, TextField } from '../ui/fields';
import type { Values } from '../ui/values';
import { useEditing } from './rules';
import type { Rules } from './rules';

type Route = Rules['routes'][number];

interface DialogProps {
  readonly rules: Rules;
  readonly trigger: ReactElement;
  readonly old?: Route;
}

function RouteDialog({ rules, trigger, old }: DialogProps): ReactNode {
  const { save } = useEditing();
  const sites = useSiteChoices();
  const submit = (values: Values): Promise<unknown> => {
    const route = { name: values.text('routes'), sites: values.all('sites') };
    const routes = old
      ? rules.routes.map((one) => (one === old ? route : one))
      : [...rules.routes, route];
    return save({ routes, teams: values.number('teams') });
  };
  return (
    <FormDialog trigger={trigger} title="A route" submit="Save" onSubmit={submit}>
      <TextField name="routes" label="Name of the route" dir="auto" initial={old?.name} />
      <ChecksField name="sites" label="Sites along it" choices={sites} initial={old?.sites} />
      <NumberField
        name="teams"
        label="Routes travelled each week"
        hint="By all teams together. It holds for the whole program."
        min={1}
        initial={rules.teams}
      />
    </FormDialog>
  );
}

export function RoutesCard({ rules }: { rules: Rules }): ReactNode {
  const { mayChange, save } = useEditing();
  const { routes, teams } = rules;
  const add = <Button icon={Plus}>Add a route</Button>;
  const actions = (old: Route): ReactNode => (
    <>
      <RouteDialog rules={rules} old={old} trigger={<Button look="quiet">Change</Button>} />
      <ActionButton
        look="quiet"
        action={() => save({ routes: routes.filter((one) => one !== old) })}
      >
        Remove
      </ActionButton>
    </>
  );
  return (
    <Card
      title="Routes"
      about="For sites that are visited in person. Their people are listed only when a team comes by, and the sites in most need get the most turns."
      actions={mayChange && <RouteDialog rules={rules} trigger={add} />}
    >
      {routes.length === 0 ? (
        <p className="muted">Every site can be reached every week.</p>
      ) : (
        <>
          <Table
            label="Routes"
            rows={routes}
            rowKey={({ name }) => name}
            columns={[
              { title: 'Route', cell: ({ name }) => <bdi>{name}</bdi> },
              { title: 'Sites', kind: 'prose', cell: ({ sites }) => <bdi>{sites.join(', ')}</bdi> },
              mayChange && { title: 'Actions', kind: 'actions', cell: actions },
            ]}
          />
          <p className="small muted">
            {counted(teams, 'route is', 'routes are')} travelled each week.
          </p>
        </>
      )}
    </Card>
  );
}
