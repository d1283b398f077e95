import { Plus } from 'lucide-react';
import type { ReactElement, ReactNode } from 'react';
import { Card } from '../desk/page';
import { Table } from '../desk/table';
import { inWords } from '../desk/words';
import { useSiteChoices } from '../programs/programs';
import { ActionButton } from '../ui/action-button';
import { Button } from '../ui/button';
import { FormDialog } from '../ui/dialog';
import { NumberField, SelectField, TextField } from '../ui/fields';
import type { Values } from '../ui/values';
import { groupNoun, useEditing } from './rules';
import type { Rules } from './rules';

type Exception = Rules['groups'][number];

interface DialogProps {
  readonly rules: Rules;
  readonly trigger: ReactElement;
  readonly old?: Exception;
}

function ExceptionDialog({ rules, trigger, old }: DialogProps): ReactNode {
  const { save } = useEditing();
  const sites = useSiteChoices();
  // The service lays its complaints at `groups`, and so they appear under this field.
  const group = { name: 'groups', label: inWords(rules.groupBy), initial: old?.name };
  const submit = (values: Values): Promise<unknown> => {
    const name = values.text('groups');
    const others = rules.groups.filter((one) => one !== old && one.name !== name);
    const limits = { floor: values.optionalNumber('least'), cap: values.optionalNumber('most') };
    return save({ groups: [...others, { name, ...limits }] });
  };
  return (
    <FormDialog trigger={trigger} title="An exception" submit="Save" onSubmit={submit}>
      {rules.groupBy === 'site' ? (
        <SelectField {...group} choices={sites} />
      ) : (
        <TextField {...group} dir="auto" hint="As the register writes it." />
      )}
      <div className="fields">
        <NumberField name="least" label="Fewest calls" optional initial={old?.floor} />
        <NumberField name="most" label="Most calls" optional initial={old?.cap} />
      </div>
    </FormDialog>
  );
}

export function ExceptionsCard({ rules }: { rules: Rules }): ReactNode {
  const { mayChange, save } = useEditing();
  const add = <Button icon={Plus}>Add an exception</Button>;
  const actions = (old: Exception): ReactNode => (
    <>
      <ExceptionDialog rules={rules} old={old} trigger={<Button look="quiet">Change</Button>} />
      <ActionButton
        look="quiet"
        action={() => save({ groups: rules.groups.filter((one) => one !== old) })}
      >
        Remove
      </ActionButton>
    </>
  );
  return (
    <Card title="Exceptions" actions={mayChange && <ExceptionDialog rules={rules} trigger={add} />}>
      {rules.groups.length === 0 ? (
        <p className="muted">The same rules hold for every {groupNoun(rules)}.</p>
      ) : (
        <Table
          label="Exceptions"
          rows={rules.groups}
          rowKey={({ name }) => name}
          columns={[
            { title: inWords(rules.groupBy), cell: ({ name }) => <bdi>{name}</bdi> },
            { title: 'Fewest', kind: 'number', cell: ({ floor }) => floor ?? 'Usual' },
            { title: 'Most', kind: 'number', cell: ({ cap }) => cap ?? 'Usual' },
            mayChange && { title: 'Actions', kind: 'actions', cell: actions },
          ]}
        />
      )}
    </Card>
  );
}
