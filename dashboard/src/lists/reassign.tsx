import type { ReactNode } from 'react';
import { api, byId } from '../api/client';
import type { CallList } from '../api/types';
import { counted } from '../desk/words';
import { useCallerChoices } from '../programs/programs';
import { Button } from '../ui/button';
import { FormDialog } from '../ui/dialog';
import { SelectField } from '../ui/fields';
import type { Values } from '../ui/values';

interface Props {
  readonly list: CallList;
  readonly entryIds: readonly string[];
  readonly onDone: () => void;
}

export function Reassign({ list, entryIds, onDone }: Props): ReactNode {
  const callers = useCallerChoices();
  const people = counted(entryIds.length, 'person', 'people');
  const reassign = async (values: Values): Promise<void> => {
    const body = { entryIds: [...entryIds], callerId: values.text('callerId') };
    await api.POST('/api/v1/call-lists/{id}/reassign', { ...byId(list.id), body });
    onDone();
  };
  return (
    <div className="action-bar">
      <strong role="status">{people} chosen</strong>
      <Button look="quiet" onClick={onDone}>
        Clear
      </Button>
      <FormDialog
        trigger={<Button look="primary">Reassign</Button>}
        title={`Reassign ${people}`}
        submit="Reassign"
        done="Reassigned"
        onSubmit={reassign}
      >
        <SelectField
          name="callerId"
          label="To this caller"
          required
          choices={[['', 'Choose…'], ...callers]}
        />
      </FormDialog>
    </div>
  );
}
