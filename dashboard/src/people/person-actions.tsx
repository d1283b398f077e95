import { ListPlus } from 'lucide-react';
import type { ReactNode } from 'react';
import { useLocation } from 'wouter';
import { api, byId } from '../api/client';
import type { Beneficiary, Schemas } from '../api/types';
import { useProgram } from '../desk/context';
import { DownloadButton } from '../desk/download-button';
import { Card } from '../desk/page';
import { formatPeriod } from '../i18n/format';
import { useCallerChoices } from '../programs/programs';
import { Button } from '../ui/button';
import { FormDialog } from '../ui/dialog';
import { CheckField, LinesField, SelectField } from '../ui/fields';
import type { Values } from '../ui/values';
import { usePersonPath } from './person-link';
import { SETTABLE_STATUSES } from './statuses';

export function ChangeStatus({ id, look }: { id: string; look?: 'quiet' }): ReactNode {
  const request = usePersonPath(id);
  const save = (values: Values): Promise<unknown> => {
    const body = {
      status: values.choice('status', SETTABLE_STATUSES),
      reason: values.text('reason'),
    };
    return api.PUT('/api/v1/programs/{id}/beneficiaries/{beneficiaryId}/status', {
      ...request,
      body,
    });
  };
  return (
    <FormDialog
      trigger={<Button look={look}>Change status</Button>}
      title="Change status"
      about="Only active people are called. Any other status takes them off open lists at once."
      submit="Save"
      done="Status changed"
      onSubmit={save}
    >
      <SelectField
        name="status"
        label="Status"
        required
        choices={{ '': 'Choose…', ...SETTABLE_STATUSES }}
      />
      <LinesField
        name="reason"
        label="Reason"
        hint="It is kept on their timeline, with your name."
      />
    </FormDialog>
  );
}

export function AddToList({
  person,
  lists,
}: {
  person: Beneficiary;
  lists: readonly Schemas['TimelineList'][];
}): ReactNode {
  const { id } = useProgram();
  const callers = useCallerChoices();
  const latest = lists.filter(({ status }) => status === 'published' || status === 'draft').at(-1);
  const open =
    latest && !latest.listed ? [[latest.callListId, formatPeriod(latest.period)] as const] : [];
  const add = (values: Values): Promise<unknown> => {
    const body = { beneficiaryId: person.id, callerId: values.optionalText('callerId') };
    const listId = values.optionalText('list');
    if (listId) return api.POST('/api/v1/call-lists/{id}/entries', { ...byId(listId), body });
    return api.POST('/api/v1/programs/{id}/call-requests', { ...byId(id), body });
  };
  return (
    <FormDialog
      trigger={<Button icon={ListPlus}>Add to a list</Button>}
      title="Add to a list"
      about="This uses one of the week’s calls. On a full list, the last person not yet tried gives way."
      submit="Add"
      done="Added"
      onSubmit={add}
    >
      <SelectField name="list" label="List" choices={[...open, ['', 'The next list to be made']]} />
      <SelectField
        name="callerId"
        label="Caller"
        choices={[['', 'By their site and worker'], ...callers]}
      />
    </FormDialog>
  );
}

export function PrivacyCard({ person }: { person: Beneficiary }): ReactNode {
  const request = usePersonPath(person.id);
  const [, navigate] = useLocation();
  const erase = async (): Promise<void> => {
    await api.DELETE('/api/v1/programs/{id}/beneficiaries/{beneficiaryId}', request);
    navigate('/people', { replace: true });
  };
  const actions = (
    <>
      <DownloadButton
        fileName="person.json"
        request={() =>
          api.GET('/api/v1/programs/{id}/beneficiaries/{beneficiaryId}/export', {
            ...request,
            parseAs: 'blob',
          })
        }
      >
        Export
      </DownloadButton>
      <FormDialog
        trigger={<Button>Erase</Button>}
        title="Erase this person?"
        about="Their details, notes and stored uploads are removed, and no later import brings them back. Earlier backups still hold them until those expire."
        submit="Erase for good"
        danger
        done="Erased"
        onSubmit={erase}
      >
        <CheckField name="understood" label="I understand that this cannot be undone" required />
      </FormDialog>
    </>
  );
  return (
    <Card
      title="Their data"
      about="For when someone asks what is held about them, or asks to be forgotten."
      actions={actions}
    />
  );
}
