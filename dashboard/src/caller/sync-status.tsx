import type { UseQueryResult } from '@tanstack/react-query';
import { RefreshCw } from 'lucide-react';
import type { ReactNode } from 'react';
import { useTranslation } from 'react-i18next';
import { Unreachable } from '../api/errors';
import { nameOf } from '../calls/results';
import type { Worked } from '../calls/results';
import { formatAge } from '../i18n/format';
import { ActionButton } from '../ui/action-button';
import { Button } from '../ui/button';
import { FormDialog } from '../ui/dialog';
import { explain } from '../ui/explain';
import { Notice } from '../ui/notice';
import { resend } from './phone';
import { discardUnsent } from './phone-store';
import { isAbout } from './unsent';
import type { Unsent } from './unsent';

interface Props {
  readonly sync: UseQueryResult;
  /** Absent if the phone holds no list. */
  readonly ageMs?: number;
  readonly outbox: readonly Unsent[];
}

export function SyncStatus({ sync, ageMs, outbox }: Props): ReactNode {
  const { t } = useTranslation();
  const waiting = outbox.filter(({ refusal }) => refusal === undefined).length;
  const failure = sync.error instanceof Unreachable ? t('sync.offline') : explain(sync.error);
  return (
    <div className={sync.isError ? 'sync-line offline' : 'sync-line'}>
      <p className="small" role="status">
        {sync.isError && <strong>{failure} </strong>}
        {ageMs !== undefined && t('sync.updated', { age: formatAge(ageMs) })}
        {sync.isError && waiting > 0 && (
          <span className="block">{t('sync.waiting', { count: waiting })}</span>
        )}
      </p>
      <Button
        look="quiet"
        icon={RefreshCw}
        aria-label={t('sync.refresh')}
        busy={sync.isFetching}
        onClick={() => void sync.refetch()}
      />
    </div>
  );
}

/** An outcome that the service refused stays on the phone until the caller has seen it. */
export function Refusals({
  outbox,
  entries,
}: {
  outbox: readonly Unsent[];
  entries: readonly Worked[];
}): ReactNode {
  const { t } = useTranslation();
  const refused = outbox.filter(({ refusal }) => refusal !== undefined);
  return refused.map((unsent) => {
    const { id, outcome, refusal } = unsent;
    const person = nameOf(entries.find((entry) => isAbout(unsent, entry)) ?? unsent);
    const message = t('sync.refused', { result: t(`results.${outcome.result}`), person });
    return (
      <Notice key={id} tone="bad">
        <div className="stack tight">
          <p>{message}</p>
          <p className="small" lang="en">
            {refusal}
          </p>
          <div className="row">
            <ActionButton action={() => resend(unsent)}>{t('common.retry')}</ActionButton>
            <FormDialog
              trigger={<Button>{t('sync.discard')}</Button>}
              title={t('sync.discard')}
              about={message}
              submit={t('sync.discard')}
              danger
              closesOnBack
              onSubmit={() => discardUnsent(id)}
            />
          </div>
        </div>
      </Notice>
    );
  });
}
