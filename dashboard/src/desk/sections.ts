import {
  Bell,
  ChartNoAxesCombined,
  ClipboardCheck,
  DatabaseBackup,
  FlaskConical,
  FolderKanban,
  Headset,
  KeyRound,
  ListChecks,
  Logs,
  Scale,
  Settings,
  SlidersHorizontal,
  Telescope,
  Timer,
  Upload,
  UserCog,
  Users,
} from 'lucide-react';
import type { LucideIcon } from 'lucide-react';
import { lazy } from 'react';
import type { ComponentType } from 'react';
import type { Me, Role } from '../api/types';
import { actsAs } from './context';

export interface Section {
  readonly path: string;
  readonly label: string;
  readonly icon: LucideIcon;
  /** Who sees it, besides admins. */
  readonly roles: readonly Role[];
  /** It is closed to users who are limited to some sites. */
  readonly allSites?: boolean;
  /** Loaded when it is first opened. It routes whatever lies under its path. */
  readonly pages: ComponentType;
}

export function opensTo(me: Me, { roles, allSites = false }: Section): boolean {
  return actsAs(me, ...roles) && !(allSites && me.sites.length > 0);
}

/** A user lands on the first that their role has. */
export const PROGRAM_SECTIONS: readonly Section[] = [
  {
    path: '/lists',
    label: 'Call lists',
    icon: ListChecks,
    roles: ['coordinator'],
    pages: lazy(() => import('../lists/list-pages')),
  },
  {
    path: '/people',
    label: 'People',
    icon: Users,
    roles: ['coordinator'],
    pages: lazy(() => import('../people/people-pages')),
  },
  {
    path: '/callers',
    label: 'Callers',
    icon: Headset,
    roles: ['coordinator'],
    pages: lazy(() => import('../staffing/callers-page')),
  },
  {
    path: '/imports',
    label: 'Imports',
    icon: Upload,
    roles: ['coordinator'],
    pages: lazy(() => import('../imports/import-pages')),
  },
  {
    path: '/models',
    label: 'Models',
    icon: ChartNoAxesCombined,
    roles: ['analyst'],
    pages: lazy(() => import('../models/model-pages')),
  },
  {
    path: '/trials',
    label: 'Trials',
    icon: FlaskConical,
    roles: ['analyst'],
    pages: lazy(() => import('../trials/trial-pages')),
  },
  {
    path: '/fair-shares',
    label: 'Fair shares',
    icon: Scale,
    roles: ['coordinator', 'analyst'],
    pages: lazy(() => import('../fair-shares/fair-shares-page')),
  },
  {
    path: '/audits',
    label: 'Audits',
    icon: ClipboardCheck,
    roles: ['coordinator', 'analyst', 'viewer'],
    pages: lazy(() => import('../audits/audit-pages')),
  },
  {
    path: '/simulations',
    label: 'Simulations',
    icon: Telescope,
    roles: ['coordinator', 'analyst'],
    allSites: true,
    pages: lazy(() => import('../simulations/simulation-pages')),
  },
  {
    path: '/tunings',
    label: 'Tuning',
    icon: SlidersHorizontal,
    roles: ['coordinator', 'analyst'],
    allSites: true,
    pages: lazy(() => import('../tunings/tuning-pages')),
  },
  {
    path: '/alerts',
    label: 'Alerts',
    icon: Bell,
    roles: ['coordinator', 'analyst'],
    pages: lazy(() => import('../alerts/alerts-page')),
  },
  {
    path: '/settings',
    label: 'Settings',
    icon: Settings,
    roles: ['coordinator'],
    pages: lazy(() => import('../programs/settings-page')),
  },
];

export const ADMIN_SECTIONS: readonly Section[] = [
  {
    path: '/admin/programs',
    label: 'Programs',
    icon: FolderKanban,
    roles: [],
    pages: lazy(() => import('../programs/programs-page')),
  },
  {
    path: '/admin/users',
    label: 'Users',
    icon: UserCog,
    roles: [],
    pages: lazy(() => import('../admin/users-page')),
  },
  {
    path: '/admin/keys',
    label: 'API keys',
    icon: KeyRound,
    roles: [],
    pages: lazy(() => import('../admin/keys-page')),
  },
  {
    path: '/admin/jobs',
    label: 'Jobs',
    icon: Timer,
    roles: [],
    pages: lazy(() => import('../jobs/jobs-page')),
  },
  {
    path: '/admin/activity',
    label: 'Activity log',
    icon: Logs,
    roles: [],
    pages: lazy(() => import('../admin/activity-page')),
  },
  {
    path: '/admin/backups',
    label: 'Backups',
    icon: DatabaseBackup,
    roles: [],
    pages: lazy(() => import('../admin/backups-page')),
  },
];
