import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { useTranslation } from 'react-i18next';
import { useApi } from '../api/client';
import { readOutbox } from '../caller/phone-store';
import { LanguageChoice, TranslationCredit } from '../i18n/language-choice';
import { Brand } from '../ui/brand';
import { TextField } from '../ui/fields';
import { Form } from '../ui/form';
import { Notice } from '../ui/notice';
import { logIn } from './session';
import { SetupForm } from './setup-form';

function WaitingOutcomes(): ReactNode {
  const { t } = useTranslation();
  const { data: outbox = [] } = useQuery({
    queryKey: ['outbox'],
    queryFn: readOutbox,
    staleTime: 0,
  });
  if (outbox.length === 0) return null;
  const emails = [...new Set(outbox.map(({ caller }) => caller.email))].join(', ');
  return <Notice tone="warning">{t('login.waiting', { count: outbox.length, emails })}</Notice>;
}

function LoginForm({ email }: { email?: string | null }): ReactNode {
  const { t } = useTranslation();
  return (
    <>
      <h1>{t('login.title')}</h1>
      {email && <Notice>{t('login.expired')}</Notice>}
      <WaitingOutcomes />
      <Form
        submit={t('login.submit')}
        onSubmit={(values) => logIn(values.text('email'), values.raw('password'))}
      >
        <TextField
          name="email"
          label={t('login.email')}
          type="email"
          autoComplete="username"
          initial={email}
        />
        <TextField
          name="password"
          label={t('login.password')}
          type="password"
          autoComplete="current-password"
        />
      </Form>
      <p className="small muted">{t('login.forgot')}</p>
    </>
  );
}

/** `email` is that of a user whose login has just expired. */
export function LoginPage({ email }: { email?: string | null }): ReactNode {
  const { data: setup } = useApi('get', '/api/v1/setup');
  return (
    <main className="entrance stack">
      <div className="row spread">
        <Brand />
        {!setup?.needed && <LanguageChoice />}
      </div>
      <div className="card stack">
        {setup?.needed ? <SetupForm /> : <LoginForm email={email} />}
      </div>
      <TranslationCredit />
    </main>
  );
}
