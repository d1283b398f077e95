import type { ReactNode } from 'react';
import type { Role } from '../api/types';
import { useActsAs, useLeadsAs } from './context';

interface Props {
  readonly role: Extract<Role, 'coordinator' | 'analyst'>;
  /** What the children do, to follow "can": "publish this list". */
  readonly to: string;
  readonly children: ReactNode;
}

const ONE = { coordinator: 'a coordinator', analyst: 'an analyst' };

/** Offers what affects every site. A user of the role who has only some is told whom to ask. */
export function ForAllSites({ role, to, children }: Props): ReactNode {
  const hasRole = useActsAs(role);
  if (useLeadsAs(role)) return children;
  if (!hasRole) return null;
  return (
    <span className="muted">
      Only {ONE[role]} for all sites, or an admin, can {to}.
    </span>
  );
}
