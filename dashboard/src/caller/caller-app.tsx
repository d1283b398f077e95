import type { UseQueryResult } from '@tanstack/react-query';
import { Inbox, WifiOff } from 'lucide-react';
import type { ReactNode } from 'react';
import { useTranslation } from 'react-i18next';
import type { Me } from '../api/types';
import { formatPeriod, localDay } from '../i18n/format';
import { LanguageChoice, TranslationCredit } from '../i18n/language-choice';
import { Brand } from '../ui/brand';
import { Empty, Loaded, Loading } from '../ui/states';
import { useNow } from '../ui/use-now';
import { CallGroups } from './call-groups';
import { CallerAccount } from './caller-account';
import { callsOn, periodsOf } from './calls';
import { useLastingStorage, usePhone, useSync } from './phone';
import type { Phone } from './phone';
import { hasExpired, LIST_LIFE_DAYS } from './phone-store';
import { Refusals, SyncStatus } from './sync-status';
import { isBy } from './unsent';

function Week({ me, phone, sync }: { me: Me; phone: Phone; sync: UseQueryResult }): ReactNode {
  const { t } = useTranslation();
  const now = useNow();
  const list = phone.list && !hasExpired(phone.list, now) ? phone.list : undefined;
  const outbox = phone.outbox.filter(isBy(me));
  if (!list && !sync.isFetched) return <Loading />;
  const today = localDay();
  const calls = callsOn(today, me, list?.entries ?? [], phone.outbox);
  return (
    <>
      <header className="caller-heading">
        <h1>{t('list.title')}</h1>
        <p className="small muted">{periodsOf(calls, today).map(formatPeriod).join(', ')}</p>
      </header>
      <SyncStatus sync={sync} ageMs={list && now - list.savedAt} outbox={outbox} />
      <Refusals outbox={outbox} entries={list?.entries ?? []} />
      {!list && (
        <Empty icon={WifiOff} title={t('list.missingTitle')}>
          {t('list.missing', { days: LIST_LIFE_DAYS })}
        </Empty>
      )}
      {list && calls.length === 0 && (
        <Empty icon={Inbox} title={t('list.emptyTitle')}>
          {t('list.empty')}
        </Empty>
      )}
      {calls.length > 0 && <CallGroups me={me} calls={calls} />}
    </>
  );
}

export function CallerApp({ me }: { me: Me }): ReactNode {
  const phone = usePhone(me);
  const sync = useSync(me);
  useLastingStorage();
  return (
    <>
      <header className="caller-bar">
        <div className="row spread">
          <Brand />
          <div className="row">
            <LanguageChoice />
            <CallerAccount me={me} unsent={phone.data?.outbox.filter(isBy(me)).length ?? 0} />
          </div>
        </div>
      </header>
      <main className="caller-page stack">
        <Loaded query={phone}>{(held) => <Week me={me} phone={held} sync={sync} />}</Loaded>
        <TranslationCredit />
      </main>
    </>
  );
}
