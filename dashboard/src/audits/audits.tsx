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

/** A trial's control may have had calls too, and calls that were not drawn at random prove nothing. */
const WEAKER_CLAIMS: Partial<Record<`${Verdict['basis']} ${Verdict['finding']}`, string>> = {
  'trial helped': 'A trial arm did better',
  'trial harmed': 'A trial arm did worse',
  'estimated-propensities helped': 'Calls may have helped',
  'estimated-propensities harmed': 'Calls may have done harm',
};

export function FindingBadge({ finding, basis }: Verdict): ReactNode {
  const { tone, label } = FINDINGS[finding];
  return <Badge tone={tone}>{WEAKER_CLAIMS[`${basis} ${finding}`] ?? label}</Badge>;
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
