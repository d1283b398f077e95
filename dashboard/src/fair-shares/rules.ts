import { api, byId } from '../api/client';
import type { Schemas } from '../api/types';
import { useLeadsAs, useProgram } from '../desk/context';

export type Rules = Schemas['ProgramShareRules'];

interface Editing {
  readonly mayChange: boolean;
  readonly save: (change: Schemas['ShareRulesChange']) => Promise<unknown>;
}

export function useEditing(): Editing {
  const { id } = useProgram();
  return {
    mayChange: useLeadsAs('coordinator'),
    save: (body) => api.PATCH('/api/v1/programs/{id}/fair-shares', { ...byId(id), body }),
  };
}

/** What the rules divide people by, as a noun. */
export function groupNoun({ groupBy }: Pick<Rules, 'groupBy'>): string {
  return groupBy === 'site' ? 'site' : 'group';
}
