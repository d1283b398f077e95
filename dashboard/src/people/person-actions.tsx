import type { ReactNode } from 'react';
import { useLocation } from 'wouter';
import { api, bodyOf } from '../api/client';
import type { Beneficiary } from '../api/types';
import { DownloadButton } from '../desk/download-button';
import { Card } from '../desk/page';
import { Button } from '../ui/button';
import { FormDialog } from '../ui/dialog';
import { CheckField, LinesField, SelectField } from '../ui/fields';
import { toast } from '../ui/toasts';
import type { Values } from '../ui/values';
import { usePersonPath } from './person-link';
import { SETTABLE_STATUSES, STATUSES } from './statuses';

export function ChangeStatus({ id, look }: { id: string; look?: 'quiet' }): ReactNode {
  const request = usePersonPath(id);
  const save = async (values: Values): Promise<void> => {
    const body = {
      status: values.choice('status', SETTABLE_STATUSES),
      reason: values.text('reason'),
    };
    await api.PUT('/api/v1/programs/{id}/beneficiaries/{beneficiaryId}/status', {
      ...request,
      body,
    });
    const { status } = await bodyOf(
      api.GET('/api/v1/programs/{id}/beneficiaries/{beneficiaryId}', request),
    );
    if (status === body.status) toast('Status changed');
    else {
      const why =
        status === 'held' ? 'a file has raised a doubt' : 'their time in the program is over';
      toast(`Their status is ${STATUSES[status]}, since ${why}.`, { failed: true });
    }
  };
  return (
    <FormDialog
      trigger={<Button look={look}>Change status</Button>}
      title="Change status"
      about="Only active people are called. Any other status takes them off open lists at once. Active puts them back, where the budget has room."
      submit="Save"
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
        about="Their details, notes and rows in stored uploads are removed, and no later import brings them back. Earlier backups still hold them until those expire."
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
