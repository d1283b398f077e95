import { CircleUserRound, Download, LogOut } from 'lucide-react';
import type { ReactNode } from 'react';
import { useTranslation } from 'react-i18next';
import type { Me } from '../api/types';
import { ChangePassword } from '../session/password';
import { logOut } from '../session/session';
import { Button } from '../ui/button';
import { Dialog, FormDialog } from '../ui/dialog';
import { Notice } from '../ui/notice';
import { useInstall } from './install';

export function CallerAccount({ me, unsent }: { me: Me; unsent: number }): ReactNode {
  const { t } = useTranslation();
  const install = useInstall();
  return (
    <Dialog
      trigger={<Button look="quiet" icon={CircleUserRound} aria-label={t('account.title')} />}
      title={<bdi>{me.name ?? t('account.title')}</bdi>}
      about={me.email}
      closesOnBack
    >
      {() => (
        <div className="stack tight">
          {install && (
            <Button look="primary" icon={Download} onClick={install}>
              {t('account.install')}
            </Button>
          )}
          <ChangePassword closesOnBack />
          <FormDialog
            trigger={<Button icon={LogOut}>{t('account.logOut')}</Button>}
            title={t('account.logOut')}
            about={t('account.clears')}
            submit={t('account.logOut')}
            closesOnBack
            onSubmit={() => logOut(me)}
          >
            {unsent > 0 && <Notice tone="warning">{t('account.unsent', { count: unsent })}</Notice>}
          </FormDialog>
        </div>
      )}
    </Dialog>
  );
}
