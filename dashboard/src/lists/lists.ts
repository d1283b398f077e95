import type { UseQueryResult } from '@tanstack/react-query';
import { byId, useApi } from '../api/client';
import type { CallList, Program, Schemas } from '../api/types';
import { MINUTE_MS } from '../i18n/format';
import type { Choice } from '../ui/fields';

export const NO_CALLER = 'No caller';

export function isLive({ status }: CallList): boolean {
  return status === 'draft' || status === 'published';
}

export function listPath({ id }: Pick<CallList, 'id'>): string {
  return `/lists/${id}`;
}

export function useLists({ id }: Program): UseQueryResult<Schemas['CallListPage'], unknown> {
  return useApi('get', '/api/v1/programs/{id}/call-lists', byId(id));
}

/** This week's list, later ones and drafts, the earliest first. */
export function useOpenLists({ id }: Program): CallList[] | undefined {
  const request = { params: { path: { id }, query: { open: true } } };
  const lists = useApi('get', '/api/v1/programs/{id}/call-lists', request).data?.items;
  return lists?.slice().sort((a, b) => a.period.localeCompare(b.period, 'en', { numeric: true }));
}

export function useProgress({ id }: CallList): UseQueryResult<Schemas['ListProgress'], unknown> {
  return useApi('get', '/api/v1/call-lists/{id}/progress', byId(id), {
    refetchInterval: MINUTE_MS,
  });
}

/** Those who have entries on this list, as the choices of a select. */
export function useListCallers(list: CallList): Choice[] {
  const callers = useProgress(list).data?.callers ?? [];
  return callers.map(({ callerId, caller }) => [callerId ?? NO_CALLER, caller ?? NO_CALLER]);
}

/** A choice among `useListCallers`, as a filter on entries. */
export function callerFilter(choice?: string): { callerId?: string; assigned?: boolean } {
  return choice === NO_CALLER ? { assigned: false } : { callerId: choice };
}
