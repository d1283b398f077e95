import type { ReactNode } from 'react';
import { api, byId, useApi } from '../api/client';
import type { Schemas } from '../api/types';
import { Verdict } from '../charts/verdict';
import { useActsAs } from '../desk/context';
import { DownloadButton } from '../desk/download-button';
import { Page } from '../desk/page';
import { Remarks } from '../desk/remarks';
import { counted } from '../desk/words';
import { formatDate } from '../i18n/format';
import { Loaded } from '../ui/states';
import { ActionsCard } from './actions-card';
import { FINDINGS, sitesOf, spanOf } from './audits';
import { EffectCard, GroupEffectsCard } from './effect-cards';
import { HealthCard } from './health-card';
import { EquityCard, OperationsCard } from './reach-cards';
import { TrialFindings } from './trial-findings';

function Downloads({ id }: { id: string }): ReactNode {
  const file = (format: 'html' | 'csv' | 'json') => () =>
    api.GET('/api/v1/audits/{id}/export', {
      params: { path: { id }, query: { format } },
      parseAs: 'blob',
    });
  return (
    <>
      <DownloadButton look="primary" request={file('html')}>
        Download report
      </DownloadButton>
      <DownloadButton request={file('csv')}>CSV</DownloadButton>
      <DownloadButton request={file('json')}>JSON</DownloadButton>
    </>
  );
}

function Findings({ id, title, coverage, verdict, figures }: Schemas['WholeAudit']): ReactNode {
  const isAnalyst = useActsAs('analyst');
  const about = [
    spanOf(coverage),
    sitesOf(coverage),
    (figures.approximate ? 'About ' : '') + counted(coverage.people, 'person', 'people'),
    `Data up to ${formatDate(coverage.dataCutoff)}`,
    ...(figures.covariates ? [`Allows for changes in ${figures.covariates.join(', ')}`] : []),
  ];
  return (
    <Page
      title={title}
      about={about.join(' · ')}
      back={{ to: '/audits', label: 'Audits' }}
      actions={<Downloads id={id} />}
    >
      <Verdict
        tone={FINDINGS[verdict.finding].tone}
        title={verdict.headline}
        sentences={verdict.details}
      />
      <Remarks tone="warning" remarks={figures.warnings} />
      <TrialFindings {...figures} />
      <ActionsCard {...figures} />
      <EffectCard {...figures} />
      <GroupEffectsCard {...figures} />
      <EquityCard {...figures} />
      <OperationsCard {...figures} />
      {isAnalyst && <HealthCard {...figures} />}
    </Page>
  );
}

export function AuditPage({ id }: { id: string }): ReactNode {
  const audit = useApi('get', '/api/v1/audits/{id}', byId(id), { staleTime: Infinity });
  return <Loaded query={audit}>{(found) => <Findings {...found} />}</Loaded>;
}
