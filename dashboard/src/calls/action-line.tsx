import type { TFunction } from 'i18next';
import type { ReactNode } from 'react';
import type { Entry } from '../api/types';

/** What to do, where it is not a call. The name is the program's own, and is not translated. */
export function ActionLine({
  t,
  entry,
}: {
  t: TFunction;
  entry: Pick<Entry, 'actionName'>;
}): ReactNode {
  if (!entry.actionName) return null;
  return (
    <p className="action-line">
      {t('entry.toDo')}{' '}
      <strong>
        <bdi>{entry.actionName}</bdi>
      </strong>
    </p>
  );
}
