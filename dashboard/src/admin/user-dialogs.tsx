import { Plus } from 'lucide-react';
import { useState } from 'react';
import type { ReactNode } from 'react';
import { api, byId } from '../api/client';
import type { Role, Schemas } from '../api/types';
import { ROLES } from '../desk/words';
import { NewPasswordField } from '../session/password';
import { ActionButton } from '../ui/action-button';
import { Button } from '../ui/button';
import { Dialog, FormDialog } from '../ui/dialog';
import { SelectField, TextField } from '../ui/fields';
import type { Values } from '../ui/values';
import { GrantFields, readGrant } from './grant-fields';
import type { Grant } from './grant-fields';

type User = Schemas['User'];

const ROLE_HINTS: Record<string, string> = {
  caller: 'Sees only their own calls.',
  coordinator: 'Imports files and shares out the work. Sees names and phones.',
  analyst: 'Trains models and runs audits. Never sees names or phones.',
  viewer: 'Reads audits, which hold only totals.',
  admin: 'Can see and do everything, in every program.',
} satisfies Record<Role, string>;

function UserFields({ user, grant = user }: { user?: User; grant?: Grant }): ReactNode {
  const [role, setRole] = useState<string>(user?.role ?? 'caller');
  return (
    <>
      <div className="fields">
        <TextField
          name="name"
          label="Name"
          optional
          dir="auto"
          autoComplete="off"
          initial={user?.name}
        />
        <TextField
          name="email"
          label="Email"
          type="email"
          autoComplete="off"
          initial={user?.email}
        />
      </div>
      <SelectField
        name="role"
        label="Role"
        choices={ROLES}
        hint={ROLE_HINTS[role]}
        initial={user?.role}
        onValueChange={setRole}
      />
      {role !== 'admin' && <GrantFields initial={grant} />}
      {role === 'caller' && (
        <TextField
          name="worker"
          label="Their name in your files"
          hint="People whose “worker” column says this go to this caller."
          optional
          initial={user?.worker}
        />
      )}
    </>
  );
}

function readUser(values: Values): Omit<Schemas['NewUser'], 'password'> {
  return {
    ...readGrant(values),
    name: values.optionalText('name') ?? null,
    email: values.text('email'),
    role: values.choice('role', ROLES),
    worker: values.optionalText('worker') ?? null,
  };
}

export function AddUser({
  label,
  look,
  grant,
}: {
  label: string;
  look?: 'primary';
  grant?: Grant;
}): ReactNode {
  const add = (values: Values): Promise<unknown> =>
    api.POST('/api/v1/users', { body: { ...readUser(values), password: values.raw('password') } });
  return (
    <FormDialog
      trigger={
        <Button look={look} icon={Plus}>
          {label}
        </Button>
      }
      title={label}
      submit="Add"
      done="User added"
      onSubmit={add}
    >
      <UserFields grant={grant} />
      <NewPasswordField label="First password" />
    </FormDialog>
  );
}

function changeUser({ id }: User, body: Schemas['UserChange']): Promise<unknown> {
  return api.PATCH('/api/v1/users/{id}', { ...byId(id), body });
}

export function EditUser({ user }: { user: User }): ReactNode {
  return (
    <FormDialog
      trigger={<Button look="quiet">Edit</Button>}
      title="Edit user"
      submit="Save"
      done="User saved"
      onSubmit={(values) => changeUser(user, readUser(values))}
    >
      <UserFields user={user} />
    </FormDialog>
  );
}

export function UserAccess({ user }: { user: User }): ReactNode {
  const resetPassword = (values: Values): Promise<unknown> =>
    api.PUT('/api/v1/users/{id}/password', {
      ...byId(user.id),
      body: { password: values.raw('password') },
    });
  return (
    <Dialog
      trigger={<Button look="quiet">Access</Button>}
      title={<bdi>{user.name ?? 'Access'}</bdi>}
      about={user.email}
    >
      {(close) => (
        <div className="stack tight">
          <FormDialog
            trigger={<Button>Reset password</Button>}
            title="Reset password"
            about="They will be logged out everywhere."
            submit="Reset"
            done="Password reset"
            onSubmit={resetPassword}
          >
            <NewPasswordField />
          </FormDialog>
          <ActionButton
            done="Logged out everywhere"
            action={() => api.DELETE('/api/v1/users/{id}/sessions', byId(user.id))}
          >
            Log out everywhere, as for a lost phone
          </ActionButton>
          {user.active ? (
            <FormDialog
              trigger={<Button>Deactivate</Button>}
              title="Deactivate this user?"
              about="Their access ends now. Their outcomes are kept, and their open calls go to other callers."
              submit="Deactivate"
              danger
              done="User deactivated"
              onSubmit={() => changeUser(user, { active: false }).then(close)}
            />
          ) : (
            <ActionButton
              done="User reactivated"
              action={() => changeUser(user, { active: true }).then(close)}
            >
              Reactivate
            </ActionButton>
          )}
        </div>
      )}
    </Dialog>
  );
}
