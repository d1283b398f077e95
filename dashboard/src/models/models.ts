import { useQuery } from '@tanstack/react-query';
import type { UseQueryResult } from '@tanstack/react-query';
import { api } from '../api/client';
import { allPages } from '../api/pages';
import type { Model } from '../api/types';
import { useProgram } from '../desk/context';
import { formatDate } from '../i18n/format';

/** Newest first. */
export function useModels(): UseQueryResult<Model[]> {
  const path = { id: useProgram().id };
  return useQuery({
    queryKey: ['models', path],
    queryFn: () =>
      allPages((query) => api.GET('/api/v1/programs/{id}/models', { params: { path, query } })),
  });
}

export function modelPath({ version }: Model): string {
  return `/models/${version}`;
}

export function versionOf({ version }: Model): string {
  return `Version ${version}`;
}

export function methodOf({ method, requestedMethod }: Model): string {
  return method === requestedMethod ? method : `${method}, chosen by ${requestedMethod}`;
}

export function dataRangeOf({ data: { from, to } }: Model): string {
  return from === null || to === null ? 'No history' : `${formatDate(from)} to ${formatDate(to)}`;
}
