import { KeyRound } from 'lucide-react';
import type { ReactNode } from 'react';
import { useTranslation } from 'react-i18next';
import { api } from '../api/client';
import { Button } from '../ui/button';
import { FormDialog } from '../ui/dialog';
import { TextField } from '../ui/fields';

const SHORTEST_PASSWORD = 8;

export function NewPasswordField({ label }: { label?: string }): ReactNode {
  const { t } = useTranslation();
  return (
    <TextField
      name="password"
      label={label ?? t('account.newPassword')}
      hint={t('account.passwordHint', { count: SHORTEST_PASSWORD })}
      type="password"
      autoComplete="new-password"
      minLength={SHORTEST_PASSWORD}
    />
  );
}

export function ChangePassword({ closesOnBack }: { closesOnBack?: boolean }): ReactNode {
  const { t } = useTranslation();
  return (
    <FormDialog
      trigger={<Button icon={KeyRound}>{t('account.changePassword')}</Button>}
      title={t('account.changePassword')}
      closesOnBack={closesOnBack}
      submit={t('common.save')}
      done={t('account.passwordChanged')}
      onSubmit={(values) =>
        api.PUT('/api/v1/me/password', {
          body: {
            currentPassword: values.raw('currentPassword'),
            password: values.raw('password'),
          },
        })
      }
    >
      <TextField
        name="currentPassword"
        label={t('account.currentPassword')}
        type="password"
        autoComplete="current-password"
      />
      <NewPasswordField />
    </FormDialog>
  );
}
