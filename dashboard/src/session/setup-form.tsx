import type { ReactNode } from 'react';
import { api } from '../api/client';
import { TextField } from '../ui/fields';
import { Form } from '../ui/form';
import { Notice } from '../ui/notice';
import type { Values } from '../ui/values';
import { NewPasswordField } from './password';
import { logIn } from './session';

async function createFirstAdmin(token: string, values: Values): Promise<void> {
  const admin = { email: values.text('email'), password: values.raw('password') };
  await api.POST('/api/v1/setup', { body: { ...admin, name: values.text('name'), token } });
  history.replaceState(null, '', '/');
  await logIn(admin.email, admin.password);
}

export function SetupForm(): ReactNode {
  const token = location.hash.slice(1);
  return (
    <>
      <h1>Welcome to Callplan</h1>
      {token ? (
        <Form submit="Create my account" onSubmit={(values) => createFirstAdmin(token, values)}>
          <p className="muted">Start with your own account. You will be the first admin.</p>
          <TextField name="name" label="Your name" autoComplete="name" />
          <TextField name="email" label="Email" type="email" autoComplete="username" />
          <NewPasswordField label="Password" />
        </Form>
      ) : (
        <Notice>
          Nobody has an account yet. Open the set-up link that Callplan printed when it started.
        </Notice>
      )}
    </>
  );
}
