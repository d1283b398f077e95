import type { ReactNode } from 'react';
import { useApi } from '../api/client';
import type { Program, Schemas } from '../api/types';
import { MINUTE_MS } from '../i18n/format';
import { Badge } from '../ui/notice';

const MOST_COUNTED = 99;

export function useOpenAlerts({ id }: Program): Schemas['AlertPage'] {
  const params = { path: { id }, query: { limit: MOST_COUNTED } };
  const { data } = useApi(
    'get',
    '/api/v1/programs/{id}/alerts',
    { params },
    { refetchInterval: MINUTE_MS },
  );
  return data ?? { items: [], nextCursor: null };
}

export function AlertCount({ program }: { program: Program }): ReactNode {
  const { items, nextCursor } = useOpenAlerts(program);
  if (items.length === 0) return null;
  return (
    <Badge tone={items.some(({ urgent }) => urgent) ? 'bad' : 'warning'}>
      {items.length}
      {nextCursor !== null && '+'}
    </Badge>
  );
}
