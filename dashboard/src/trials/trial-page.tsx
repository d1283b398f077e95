import type { ReactNode } from 'react';
import { Link, useLocation } from 'wouter';
import { api, byId, useApi } from '../api/client';
import { auditPath, FINDINGS, sitesOf, spanOf } from '../audits/audits';
import { TrialFindings } from '../audits/trial-findings';
import { significant } from '../charts/theme';
import { Verdict } from '../charts/verdict';
import { useLeadsAs } from '../desk/context';
import { Card, Page } from '../desk/page';
import { Lines, Table } from '../desk/table';
import { formatCount, formatDate, formatPercent, formatTime } from '../i18n/format';
import { LatestJobs } from '../jobs/job-progress';
import { resultOf } from '../jobs/jobs';
import { useModels, versionOf } from '../models/models';
import { PeriodField } from '../programs/period-field';
import { ActionButton } from '../ui/action-button';
import { Button } from '../ui/button';
import { FormDialog } from '../ui/dialog';
import { Loaded } from '../ui/states';
import { BalanceCard } from './balance-card';
import { lengthOf, madeNoList, TrialBadge } from './trials';
import type { Trial } from './trials';

/** No trial is certain to show an effect, so its power is never rounded up to 100%. */
const SUREST = 0.99;

function DraftActions({ id }: Trial): ReactNode {
  const [, navigate] = useLocation();
  const discard = (): Promise<void> =>
    api.DELETE('/api/v1/trials/{id}', byId(id)).then(() => navigate('/trials', { replace: true }));
  return (
    <>
      <FormDialog
        trigger={<Button>Discard</Button>}
        title="Discard this draft?"
        submit="Discard"
        danger
        onSubmit={discard}
      />
      <FormDialog
        trigger={<Button look="primary">Start the trial</Button>}
        title="Start the trial?"
        about="Everyone is assigned to an arm for good, and so is anyone who enrols later. Lists then follow the arms’ budgets, and not those of sites or fair shares."
        submit="Start"
        done="The trial has started"
        onSubmit={(values) =>
          resultOf(
            api.POST('/api/v1/trials/{id}/start', {
              ...byId(id),
              body: { firstPeriod: values.optionalText('firstPeriod') },
            }),
            'trialId',
          )
        }
      >
        <PeriodField
          name="firstPeriod"
          label="Its first list"
          hint="Leave it empty for the next that has not been made, from this week on."
          optional
        />
      </FormDialog>
    </>
  );
}

function StartedActions(trial: Trial): ReactNode {
  const { id, programId, name, status } = trial;
  if (madeNoList(trial)) return null;
  const analyse = (): Promise<unknown> =>
    api.POST('/api/v1/programs/{id}/audits', {
      ...byId(programId),
      body: { trialId: id, title: name },
    });
  return (
    <>
      {status === 'running' && (
        <FormDialog
          trigger={<Button>End early</Button>}
          title="End the trial early?"
          about="It cannot be restarted. Stopping because the results look good makes them look better than they are."
          submit="End the trial"
          danger
          onSubmit={() => api.POST('/api/v1/trials/{id}/end', byId(id))}
        />
      )}
      <ActionButton look="primary" action={analyse}>
        Analyse
      </ActionButton>
    </>
  );
}

function ArmsCard({ arms, control, power, effectPer100Calls: hopedFor }: Trial): ReactNode {
  const models = useModels().data ?? [];
  const rows = arms.map((arm) => ({
    ...arm,
    ...power.arms.find(({ trialArm }) => trialArm === arm.name),
    model: models.find(({ id }) => id === arm.modelId),
  }));
  const hope =
    hopedFor === null ? '' : ` Power is the chance of showing the ${hopedFor} hoped for.`;
  return (
    <Card
      title="Arms and power"
      about={`The smallest effect is the least that would be shown 80% of the time, in extra engaged weeks per 100 calls.${hope}`}
    >
      <Table
        label="Arms"
        rows={rows}
        rowKey={({ name }) => name}
        columns={[
          {
            title: 'Arm',
            cell: ({ name }) => <Lines main={name} under={name === control && 'Control'} />,
          },
          {
            title: 'Chosen by',
            cell: ({ budget, planner, model }) =>
              budget === 0 ? (
                'No calls'
              ) : (
                <Lines main={planner} under={model && versionOf(model)} />
              ),
          },
          { title: 'Calls each week', kind: 'number', cell: ({ budget }) => formatCount(budget) },
          {
            title: 'Smallest effect',
            kind: 'number',
            cell: ({ detectablePer100Calls: least }) => least && significant(least),
          },
          hopedFor !== null && {
            title: 'Power',
            kind: 'number',
            cell: ({ power: chance }) =>
              chance && (chance > SUREST ? `Over ${formatPercent(SUREST)}` : formatPercent(chance)),
          },
          hopedFor !== null && {
            title: 'People needed for 80%',
            kind: 'number',
            cell: ({ peopleNeeded, people = 0 }) =>
              peopleNeeded && (
                <Lines main={formatCount(peopleNeeded)} under={`It has ${formatCount(people)}`} />
              ),
          },
        ]}
      />
    </Card>
  );
}

function Analysis({ auditId }: { auditId: string }): ReactNode {
  return (
    <Loaded query={useApi('get', '/api/v1/audits/{id}', byId(auditId))}>
      {({ verdict, figures, coverage, createdAt }) => (
        <>
          <Verdict
            tone={FINDINGS[verdict.finding].tone}
            title={verdict.headline}
            sentences={verdict.details}
          >
            <p>
              {sitesOf(coverage)}, {spanOf(coverage)}. Analysed on {formatTime(createdAt)}, with
              data up to {formatDate(coverage.dataCutoff)}.
            </p>
            <Link to={auditPath(auditId)}>See the whole audit, its caveats and its report</Link>
          </Verdict>
          <TrialFindings {...figures} />
        </>
      )}
    </Loaded>
  );
}

function Overview(trial: Trial): ReactNode {
  const audits = useApi('get', '/api/v1/programs/{id}/audits', byId(trial.programId)).data?.items;
  const latest = audits?.find(({ trialId }) => trialId === trial.id);
  const Actions = trial.status === 'draft' ? DraftActions : StartedActions;
  return (
    <Page
      title={trial.name}
      about={
        <>
          <TrialBadge {...trial} /> {lengthOf(trial)} · Seed {trial.seed}
        </>
      }
      back={{ to: '/trials', label: 'Trials' }}
      actions={useLeadsAs('analyst') && <Actions {...trial} />}
    >
      {trial.status !== 'draft' && (
        <LatestJobs kind="audit" title="Analysing" subjectId={trial.id} />
      )}
      {latest && <Analysis auditId={latest.id} />}
      <ArmsCard {...trial} />
      {!latest && trial.balance && <BalanceCard balance={trial.balance} />}
    </Page>
  );
}

export function TrialPage({ id }: { id: string }): ReactNode {
  return (
    <Loaded query={useApi('get', '/api/v1/trials/{id}', byId(id))}>
      {(trial) => <Overview {...trial} />}
    </Loaded>
  );
}
