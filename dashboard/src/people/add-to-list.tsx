import { ListPlus } from 'lucide-react';
import type { ReactNode } from 'react';
import { api, bodyOf, byId } from '../api/client';
import type { Beneficiary, CallList, Schemas } from '../api/types';
import { nameOf } from '../calls/results';
import { useProgram } from '../desk/context';
import { formatPeriod } from '../i18n/format';
import { useCallerChoices } from '../programs/programs';
import { Button } from '../ui/button';
import { FormDialog } from '../ui/dialog';
import { SelectField } from '../ui/fields';
import { toast } from '../ui/toasts';
import type { Values } from '../ui/values';

function label({ period, status }: CallList): string {
  return `${formatPeriod(period)}${status === 'draft' ? ' (draft)' : ''}`;
}

/** Who gave way stays on the screen until it is closed, since a caller may have to be told. */
function announce({ rank, gaveWay }: Schemas['AddedEntry']): void {
  const people = gaveWay.map(
    (one) => `${nameOf(one)} (number ${one.rank}${one.caller ? `, with ${one.caller}` : ''})`,
  );
  if (people.length === 0) toast(`Added as number ${rank}. Nobody gave way.`);
  else toast(`Added as number ${rank}. ${people.join(' and ')} gave way.`, { timeout: 0 });
}

/** `lists` are the open ones and the drafts that the person is not on. */
export function AddToList({
  person,
  lists,
}: {
  person: Beneficiary;
  lists: readonly CallList[];
}): ReactNode {
  const { id } = useProgram();
  const callers = useCallerChoices();
  const add = async (values: Values): Promise<void> => {
    const body = { beneficiaryId: person.id, callerId: values.optionalText('callerId') };
    const listId = values.optionalText('list');
    if (listId) {
      announce(
        await bodyOf(api.POST('/api/v1/call-lists/{id}/entries', { ...byId(listId), body })),
      );
      return;
    }
    await api.POST('/api/v1/programs/{id}/call-requests', { ...byId(id), body });
    toast('Waiting for the next list');
  };
  return (
    <FormDialog
      trigger={<Button icon={ListPlus}>Add to a list</Button>}
      title="Add to a list"
      about="This uses one of the week’s calls. On a full list, the last person not yet tried gives way."
      submit="Add"
      onSubmit={add}
    >
      <SelectField
        name="list"
        label="List"
        choices={[
          ...lists.map((list) => [list.id, label(list)] as const),
          ['', 'The next list to be published'],
        ]}
      />
      <SelectField
        name="callerId"
        label="Caller"
        choices={[['', 'By their site and worker'], ...callers]}
      />
    </FormDialog>
  );
}
