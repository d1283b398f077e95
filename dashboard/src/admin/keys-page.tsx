import { KeyRound, Plus } from 'lucide-react';
import { useState } from 'react';
import type { ReactNode } from 'react';
import { api, bodyOf, byId } from '../api/client';
import type { Schemas } from '../api/types';
import { Card, Page } from '../desk/page';
import { PagedTable } from '../desk/paged-table';
import { SecretDialog } from '../desk/secret-dialog';
import { Lines } from '../desk/table';
import type { Column } from '../desk/table';
import { ROLES } from '../desk/words';
import { formatTime, localDay } from '../i18n/format';
import { Button } from '../ui/button';
import { FormDialog } from '../ui/dialog';
import { SelectField, TextField } from '../ui/fields';
import { Badge } from '../ui/notice';
import { Empty } from '../ui/states';
import { useNow } from '../ui/use-now';
import type { Values } from '../ui/values';
import { GrantFields, GrantSummary, readGrant } from './grant-fields';

type ApiKey = Schemas['ApiKey'];

const KEY_ROLES = { coordinator: ROLES.coordinator, analyst: ROLES.analyst, viewer: ROLES.viewer };

function KeyStatus({ revokedAt, expiresAt }: ApiKey): ReactNode {
  const now = useNow();
  if (revokedAt) return <Badge>Revoked</Badge>;
  if (expiresAt && Date.parse(expiresAt) <= now) return <Badge>Expired</Badge>;
  return (
    <Lines
      main={<Badge tone="good">Active</Badge>}
      under={expiresAt && `Until ${formatTime(expiresAt)}`}
    />
  );
}

function Revoke({ id, name }: ApiKey): ReactNode {
  return (
    <FormDialog
      trigger={<Button look="quiet">Revoke</Button>}
      title={`Revoke “${name}”?`}
      about="Any system that uses this key stops working at once."
      submit="Revoke"
      danger
      done="Key revoked"
      onSubmit={() => api.DELETE('/api/v1/api-keys/{id}', byId(id))}
    />
  );
}

const COLUMNS: Column<ApiKey>[] = [
  {
    title: 'Key',
    cell: ({ name, createdAt }) => <Lines main={name} under={`Made ${formatTime(createdAt)}`} />,
  },
  { title: 'Role', cell: ({ role }) => ROLES[role] },
  { title: 'Programs', cell: (apiKey) => <GrantSummary {...apiKey} /> },
  { title: 'Status', cell: (apiKey) => <KeyStatus {...apiKey} /> },
  {
    title: 'Actions',
    kind: 'actions',
    cell: (apiKey) => !apiKey.revokedAt && <Revoke {...apiKey} />,
  },
];

async function createKey(values: Values): Promise<string> {
  const lastDay = values.optionalText('expiresAt');
  const body = {
    ...readGrant(values),
    name: values.text('name'),
    role: values.choice('role', KEY_ROLES),
    expiresAt: lastDay && new Date(`${lastDay}T23:59:59`).toISOString(),
  };
  return (await bodyOf(api.POST('/api/v1/api-keys', { body }))).token;
}

export default function KeysPage(): ReactNode {
  const [token, setToken] = useState<string>();
  const add = (
    <FormDialog
      trigger={
        <Button look="primary" icon={Plus}>
          New key
        </Button>
      }
      title="New API key"
      submit="Make key"
      onSubmit={(values) => createKey(values).then(setToken)}
    >
      <TextField name="name" label="What it is for" />
      <SelectField name="role" label="Role" choices={KEY_ROLES} />
      <GrantFields />
      <TextField name="expiresAt" label="Last day" type="date" min={localDay()} optional />
    </FormDialog>
  );
  return (
    <Page
      title="API keys"
      about={
        <>
          For other systems that use the <a href="/api/v1/docs">Callplan API</a>.
        </>
      }
      actions={add}
    >
      <Card>
        <PagedTable
          label="API keys"
          request={(query) => api.GET('/api/v1/api-keys', { params: { query } })}
          rowKey={({ id }) => id}
          empty={
            <Empty icon={KeyRound} title="No keys yet">
              A key lets another system send data or fetch lists.
            </Empty>
          }
          columns={COLUMNS}
        />
      </Card>
      {token && (
        <SecretDialog title="Your new key" secret={token} onClose={() => setToken(undefined)} />
      )}
    </Page>
  );
}
