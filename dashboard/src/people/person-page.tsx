import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { useApi } from '../api/client';
import type { Beneficiary, Schemas } from '../api/types';
import { RecentStates, RecentStatesKey } from '../calls/recent-states';
import { useActsAs } from '../desk/context';
import { Card, Facts, Page } from '../desk/page';
import type { Fact } from '../desk/page';
import { inWords } from '../desk/words';
import { formatDate, formatPeriod, shortPeriod } from '../i18n/format';
import { Notice } from '../ui/notice';
import { Loaded } from '../ui/states';
import { AddToList, ChangeStatus, PrivacyCard } from './person-actions';
import { usePersonPath } from './person-link';
import { StatusBadge } from './statuses';
import { TimelineTables } from './timeline';

const RECENT_PERIODS = 20;

type Timeline = Schemas['Timeline'];

function factsOf(person: Beneficiary): Fact[] {
  const features = Object.entries(person.features).filter(([name]) => name !== 'site');
  return [
    ['Status', <StatusBadge status={person.status} />],
    ['Id', person.id],
    ['Phone', person.phone],
    ['Site', person.site],
    ['Worker', person.worker],
    ['Trial arm', person.trialArm],
    ['Enrolled', person.enrolledOn && formatDate(person.enrolledOn)],
    ['Ends', person.endsOn && formatDate(person.endsOn)],
    ...features.map(([name, value]): Fact => [inWords(name), value]),
  ];
}

function Standing({ lists }: Timeline): ReactNode {
  const latest = lists.filter(({ status }) => status === 'published' || status === 'draft').at(-1);
  if (!latest) return <Notice>No list has been made since they joined.</Notice>;
  const isOn = latest.listed && latest.withdrawnFor === null;
  return (
    <Notice tone={isOn ? 'good' : 'neutral'}>
      <strong>
        {formatPeriod(latest.period)}: {isOn ? 'on' : 'not on'} the{' '}
        {latest.status === 'draft' ? 'draft' : 'list'}.
      </strong>{' '}
      {latest.explanation}
    </Notice>
  );
}

function Listening({ history, stateCount }: Timeline): ReactNode {
  const recent = history.slice(-RECENT_PERIODS);
  if (recent.length === 0) return null;
  const span = `${shortPeriod(recent[0].period)} to ${shortPeriod(recent[recent.length - 1].period)}`;
  return (
    <div className="row spread">
      <div className="row">
        <RecentStates
          states={recent.map(({ state, voided }) => (voided ? null : state))}
          stateCount={stateCount}
        />
        <span className="small muted">{span}</span>
      </div>
      <RecentStatesKey stateCount={stateCount} />
    </div>
  );
}

export function PersonPage({ id }: { id: string }): ReactNode {
  const request = usePersonPath(id);
  const found = useApi('get', '/api/v1/programs/{id}/beneficiaries/{beneficiaryId}', request);
  const timeline = useApi(
    'get',
    '/api/v1/programs/{id}/beneficiaries/{beneficiaryId}/timeline',
    request,
  );
  const isAdmin = useActsAs('admin');
  return (
    <Loaded query={found}>
      {(person) => (
        <Page
          title={person.name ?? person.id}
          back={{ to: '/people', label: 'People' }}
          actions={
            <>
              {person.status === 'active' && (
                <AddToList person={person} lists={timeline.data?.lists ?? []} />
              )}
              <ChangeStatus id={person.id} />
            </>
          }
        >
          {person.status === 'held' && (
            <Notice
              tone="warning"
              action={
                <Link to="/people" className="button">
                  See why
                </Link>
              }
            >
              A file suggests that they must not be called, so they are held off lists.
            </Notice>
          )}
          {timeline.data && <Standing {...timeline.data} />}
          <Card>
            <Facts facts={factsOf(person)} />
          </Card>
          <Card title="Timeline">
            <Loaded query={timeline}>
              {(events) => (
                <>
                  <Listening {...events} />
                  <TimelineTables {...events} />
                </>
              )}
            </Loaded>
          </Card>
          {isAdmin && <PrivacyCard person={person} />}
        </Page>
      )}
    </Loaded>
  );
}
