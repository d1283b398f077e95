import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { useApi } from '../api/client';
import type { Beneficiary, CallList, Schemas } from '../api/types';
import { RecentStates, RecentStatesKey } from '../calls/recent-states';
import { useActsAs, useProgram } from '../desk/context';
import { Card, Facts, Page } from '../desk/page';
import type { Fact } from '../desk/page';
import { inWords } from '../desk/words';
import { formatDate, formatPeriod, shortPeriod } from '../i18n/format';
import { useOpenLists } from '../lists/lists';
import { WITHDRAWALS } from '../lists/withdrawals';
import { Notice } from '../ui/notice';
import { Loaded } from '../ui/states';
import { AddToList } from './add-to-list';
import { ChangeStatus, PrivacyCard } from './person-actions';
import { usePersonPath } from './person-link';
import { StatusBadge } from './statuses';
import { TimelineTables } from './timeline';

const RECENT_PERIODS = 20;

type Timeline = Schemas['Timeline'];

function isOn({ listed, withdrawnFor }: Schemas['TimelineList']): boolean {
  return listed && withdrawnFor === null;
}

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

function Standing(standing: Schemas['TimelineList']): ReactNode {
  const { period, status, explanation, withdrawnFor } = standing;
  return (
    <Notice tone={isOn(standing) ? 'good' : 'neutral'}>
      <strong>
        {formatPeriod(period)}: {isOn(standing) ? 'on' : 'not on'} the{' '}
        {status === 'draft' ? 'draft' : 'list'}.
      </strong>{' '}
      {withdrawnFor ? `Withdrawn: ${WITHDRAWALS[withdrawnFor].toLowerCase()}.` : explanation}
    </Notice>
  );
}

function Standings({ lists, open }: Timeline & { open: readonly CallList[] }): ReactNode {
  const current = lists.filter(({ callListId }) => open.some(({ id }) => id === callListId));
  if (current.length === 0) return <Notice>No open list was drawn since they joined.</Notice>;
  return current.map((standing) => <Standing key={standing.callListId} {...standing} />);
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
  const open = useOpenLists(useProgram());
  const listedOn = timeline.data?.lists.filter(isOn).map(({ callListId }) => callListId);
  const isAdmin = useActsAs('admin');
  return (
    <Loaded query={found}>
      {(person) => (
        <Page
          title={person.name ?? person.id}
          back={{ to: '/people', label: 'People' }}
          actions={
            <>
              {person.status === 'active' && open && listedOn && (
                <AddToList
                  person={person}
                  lists={open.filter((list) => !listedOn.includes(list.id))}
                />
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
          {timeline.data && open && <Standings {...timeline.data} open={open} />}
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
