import { createContext, use } from 'react';
import type { Me, Program, Role } from '../api/types';

export const MeContext = createContext<Me | null>(null);
export const ProgramContext = createContext<Program | null>(null);

export function useMe(): Me {
  const me = use(MeContext);
  if (!me) throw new Error('This component needs a user.');
  return me;
}

export function useProgram(): Program {
  const program = use(ProgramContext);
  if (!program) throw new Error('This component needs a program.');
  return program;
}

export function actsAs({ role }: Me, ...roles: readonly Role[]): boolean {
  return role === 'admin' || roles.includes(role);
}

/** Only what to offer. The service decides what is allowed. */
export function useActsAs(...roles: readonly Role[]): boolean {
  return actsAs(useMe(), ...roles);
}

/** Whether the user may do, in this role, what affects every site. */
export function useLeadsAs(...roles: readonly Role[]): boolean {
  const me = useMe();
  return actsAs(me, ...roles) && me.sites.length === 0;
}
