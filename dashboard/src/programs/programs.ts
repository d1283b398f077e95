import { useQuery } from '@tanstack/react-query';
import type { UseQueryResult } from '@tanstack/react-query';
import { api, useApi } from '../api/client';
import { allPages } from '../api/pages';
import type { Program, Schemas } from '../api/types';
import { useProgram } from '../desk/context';
import type { Choice } from '../ui/fields';

export function programPath({ id }: Pick<Program, 'id'>): string {
  return `/programs/${id}`;
}

export function usePrograms(): UseQueryResult<Program[]> {
  return useQuery({
    queryKey: ['programs'],
    queryFn: () => allPages((query) => api.GET('/api/v1/programs', { params: { query } })),
  });
}

export function useProgramNames(): (programId: string | null) => string | undefined {
  const { data: programs = [] } = usePrograms();
  return (programId) => programs.find(({ id }) => id === programId)?.name;
}

export function useSites(): UseQueryResult<Schemas['Site'][]> {
  const path = { id: useProgram().id };
  return useQuery({
    queryKey: ['sites', path],
    queryFn: () =>
      allPages((query) => api.GET('/api/v1/programs/{id}/sites', { params: { path, query } })),
  });
}

/** Named sites, as the choices of a select. */
export function useSiteChoices(): Choice[] {
  const { data: sites = [] } = useSites();
  return sites.flatMap(({ site }) => (site === null ? [] : [[site, site] as const]));
}

export function useCallerChoices(): Choice[] {
  const path = { id: useProgram().id };
  const { data: callers = [] } = useQuery({
    queryKey: ['callers', path],
    queryFn: () =>
      allPages((query) => api.GET('/api/v1/programs/{id}/callers', { params: { path, query } })),
  });
  return callers.map(({ id, name, email }) => [id, name ?? email]);
}

export function usePlannerChoices(): Choice[] {
  const planners = useApi('get', '/api/v1/catalogue').data?.planners ?? [];
  return planners.map(({ name }) => [name, name]);
}

/** What to say in place of "at random", if the program's planner ranks people with no model. */
export function useModelFreeNote(): string | undefined {
  const { planner } = useProgram();
  const planners = useApi('get', '/api/v1/catalogue').data?.planners ?? [];
  const free = planners.some(({ name, needsModel }) => name === planner && !needsModel);
  return free ? `The program's planner, ${planner}, makes its lists without a model.` : undefined;
}
