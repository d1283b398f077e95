import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { useApi } from '../api/client';
import type { Schemas } from '../api/types';
import { Notice } from '../ui/notice';

/** Confirming a restore confirms those before it, so the latest says whether lists are paused. */
export function useLatestRestore(): Schemas['Restore'] | undefined {
  return useApi('get', '/api/v1/restores', { params: { query: { limit: 1 } } }).data?.items.at(0);
}

export function PausedBanner(): ReactNode {
  if (useLatestRestore()?.confirmedAt !== null) return null;
  return (
    <div className="page banner">
      <Notice tone="warning" action={<Link to="~/admin/backups">Review the restore</Link>}>
        Callplan was restored from a backup. Every list is paused until an admin confirms it.
      </Notice>
    </div>
  );
}
