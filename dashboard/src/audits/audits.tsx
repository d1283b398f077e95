import type { ReactNode } from 'react';
import type { Schemas } from '../api/types';
import { formatDate } from '../i18n/format';
import { Badge } from '../ui/notice';

export type Figures = Schemas['AuditFigures'];
type Verdict = Schemas['AuditVerdict'];

export const TOO_FEW = 'Too few to say';

export const FINDINGS = {
  helped: { label: 'Calls helped', tone: 'good' },
  'not-shown': { label: 'No effect shown', tone: 'warning' },
  harmed: { label: 'Calls did harm', tone: 'bad' },
  mixed: { label: 'Mixed', tone: 'warning' },
  unknown: { label: 'Cannot tell', tone: 'warning' },
} as const satisfies Record<Verdict['finding'], object>;

export function FindingBadge({ finding }: Verdict): ReactNode {
  return <Badge tone={FINDINGS[finding].tone}>{FINDINGS[finding].label}</Badge>;
}

export function auditPath(id: string): string {
  return `/audits/${id}`;
}

export function spanOf({ from, to }: Schemas['AuditCoverage']): string {
  return `${formatDate(from)} to ${formatDate(to)}`;
}

export function sitesOf({ sites }: Schemas['AuditCoverage']): string {
  return sites.join(', ') || 'All sites';
}
