import { Keyboard, Printer } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link, useLocation } from 'wouter';
import { useOpenAlerts } from '../alerts/alert-count';
import { api } from '../api/client';
import type { CallList } from '../api/types';
import { useLeadsAs, useProgram } from '../desk/context';
import { DownloadButton } from '../desk/download-button';
import { Filter } from '../desk/filters';
import { ForAllSites } from '../desk/for-all-sites';
import { Card, Page } from '../desk/page';
import { Remarks } from '../desk/remarks';
import { counted } from '../desk/words';
import { formatDate, formatPeriod, formatTime } from '../i18n/format';
import { Notice } from '../ui/notice';
import { ChangesCard } from './changes-card';
import { ControlQuestion } from './control-question';
import { EntriesCard } from './entries-card';
import { Glance } from './glance';
import { CancelList, MakeList, Publish, ReplaceList } from './list-actions';
import { isLive, listPath, useLists } from './lists';
import { SpendingCard } from './spending-card';

function UrgentAlerts(): ReactNode {
  const count = useOpenAlerts(useProgram()).items.filter(({ urgent }) => urgent).length;
  if (count === 0) return null;
  return (
    <Notice
      tone="bad"
      action={
        <Link to="/alerts" className="button">
          See alerts
        </Link>
      }
    >
      <strong>{counted(count, 'urgent alert needs', 'urgent alerts need')} your attention.</strong>
    </Notice>
  );
}

function ListChoice({ list }: { list: CallList }): ReactNode {
  const [, navigate] = useLocation();
  const lists = useLists(useProgram()).data?.items ?? [];
  if (lists.length < 2) return null;
  const label = ({ period, status }: CallList): string =>
    `${formatDate(period)}${status === 'published' ? '' : ` (${status})`}`;
  return (
    <Filter
      label="Week"
      choices={lists.map((other) => [listPath(other), label(other)])}
      value={listPath(list)}
      onChange={(to = '/lists') => navigate(to)}
    />
  );
}

function ListStatus({ list }: { list: CallList }): ReactNode {
  if (list.status === 'published') return null;
  if (!isLive(list))
    return (
      <Notice tone="warning">This list was {list.status}. Nobody on it should be called.</Notice>
    );
  return (
    <Notice
      tone="warning"
      action={
        <ForAllSites role="coordinator" to="publish it">
          <Publish list={list} />
        </ForAllSites>
      }
    >
      <strong>This is a draft.</strong> Callers will not see it until it is published.
    </Notice>
  );
}

function PaperActions({ list }: { list: CallList }): ReactNode {
  const file = (format: 'csv' | 'xlsx') => () =>
    api.GET('/api/v1/call-lists/{id}/export', {
      params: { path: { id: list.id }, query: { format } },
      parseAs: 'blob',
    });
  return (
    <>
      {list.status === 'published' && (
        <>
          <Link className="button" to={`${listPath(list)}/print`}>
            <Printer /> Print
          </Link>
          <Link className="button" to={`${listPath(list)}/paper`}>
            <Keyboard /> Enter from paper
          </Link>
        </>
      )}
      <DownloadButton request={file('xlsx')}>Excel</DownloadButton>
      <DownloadButton request={file('csv')}>CSV</DownloadButton>
    </>
  );
}

function originOf({
  planner,
  modelId,
  dataThrough,
  publishedAt,
  createdAt,
  createdBy,
}: CallList): string {
  const means = planner === 'random' ? 'at random' : `by ${modelId ? 'the model' : 'a rule'}`;
  const data =
    dataThrough === null
      ? ''
      : `, with data up to the ${formatPeriod(dataThrough).replace(/^./, (first) => first.toLowerCase())}`;
  return `Chosen ${means}${data}. Made by ${createdBy} on ${formatTime(publishedAt ?? createdAt)}.`;
}

export function ListPage({ list }: { list: CallList }): ReactNode {
  const isLead = useLeadsAs('coordinator');
  const redraw = (
    <>
      <ReplaceList list={list} />
      <CancelList list={list} />
    </>
  );
  return (
    <Page
      title={formatPeriod(list.period)}
      actions={
        <>
          <ListChoice list={list} />
          {isLead && <MakeList />}
        </>
      }
    >
      <UrgentAlerts />
      <ControlQuestion />
      <ListStatus list={list} />
      <Remarks tone="warning" remarks={list.warnings} />
      {list.status === 'draft' && <ChangesCard list={list} />}
      <Glance list={list} />
      {list.status === 'published' && <ChangesCard list={list} />}
      <SpendingCard list={list} />
      <EntriesCard list={list} actions={isLive(list) && <PaperActions list={list} />} />
      <Card
        title="About this list"
        about={originOf(list)}
        actions={isLead && isLive(list) && redraw}
      />
    </Page>
  );
}
