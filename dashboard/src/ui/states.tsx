import type { UseQueryResult } from '@tanstack/react-query';
import { CloudAlert, LoaderCircle } from 'lucide-react';
import type { LucideIcon } from 'lucide-react';
import type { ReactNode } from 'react';
import { useTranslation } from 'react-i18next';
import { Button } from './button';
import { explain } from './explain';

export function Loading(): ReactNode {
  const { t } = useTranslation();
  return (
    <div className="state loading" role="status">
      <LoaderCircle className="spinning" />
      {t('common.loading')}
    </div>
  );
}

interface EmptyProps {
  readonly icon: LucideIcon;
  readonly title: string;
  readonly children?: ReactNode;
  readonly action?: ReactNode;
}

export function Empty({ icon: Icon, title, children, action }: EmptyProps): ReactNode {
  return (
    <div className="state">
      <span className="state-icon">
        <Icon />
      </span>
      <p className="state-title">{title}</p>
      {children && <p className="muted">{children}</p>}
      {action}
    </div>
  );
}

interface LoadedProps<Data> {
  readonly query: UseQueryResult<Data, unknown>;
  readonly children: (data: Data) => ReactNode;
}

/** Gives a query its loading and error states. Data already shown outlast a failed refresh. */
export function Loaded<Data>({ query, children }: LoadedProps<Data>): ReactNode {
  const { t } = useTranslation();
  if (query.data !== undefined) return children(query.data);
  if (!query.isError) return <Loading />;
  const retry = <Button onClick={() => void query.refetch()}>{t('common.retry')}</Button>;
  return (
    <div role="alert">
      <Empty icon={CloudAlert} title={t('errors.title')} action={retry}>
        {explain(query.error)}
      </Empty>
    </div>
  );
}
