import { useState } from 'react';
import type { ReactNode } from 'react';
import { api, byId, useApi } from '../api/client';
import type { Schemas } from '../api/types';
import { LineChart, pointAt } from '../charts/line-chart';
import { Verdict } from '../charts/verdict';
import { useLeadsAs } from '../desk/context';
import { Filter } from '../desk/filters';
import { Card, Page } from '../desk/page';
import { Remarks } from '../desk/remarks';
import { counted } from '../desk/words';
import { formatDate, formatPercent } from '../i18n/format';
import { LatestJobs } from '../jobs/job-progress';
import { ActionButton } from '../ui/action-button';
import { Button } from '../ui/button';
import { FormDialog } from '../ui/dialog';
import { SelectField } from '../ui/fields';
import type { Choice } from '../ui/fields';
import { Loaded } from '../ui/states';
import { RoundsCard } from './rounds-card';

type Tuning = Schemas['WholeTuning'];

function listsOf({ from, to }: Schemas['RoundDates']): string {
  if (from === to) return `the list of ${formatDate(from)}`;
  return `the lists from ${formatDate(from)} to ${formatDate(to)}`;
}

function Propose({ id, children }: { id: string; children: string }): ReactNode {
  return (
    <ActionButton action={() => api.POST('/api/v1/tunings/{id}/proposals', byId(id))}>
      {children}
    </ActionButton>
  );
}

function Approve({ id, values, site, proposal, nextRound }: Tuning): ReactNode {
  if (!proposal) return null;
  const effect = site === null ? 'Coordinators will be told to use it' : 'It will set the budgets';
  return (
    <FormDialog
      trigger={<Button look="primary">Approve a value</Button>}
      title="Approve a value"
      about={
        nextRound &&
        `${effect} for ${listsOf(nextRound)}. An approval cannot be undone, and no trial can make those lists.`
      }
      submit="Approve"
      done="Approved."
      onSubmit={(typed) =>
        api.POST('/api/v1/tunings/{id}/rounds', {
          ...byId(id),
          body: { value: typed.number('value') },
        })
      }
    >
      <SelectField
        name="value"
        label="Value"
        initial={proposal.value}
        choices={values.map((value): Choice => [
          String(value),
          value === proposal.value ? `${value}, as proposed` : String(value),
        ])}
      />
    </FormDialog>
  );
}

function NextStep(tuning: Tuning): ReactNode {
  const { id, rounds, awaitsApproval, awaitsStates } = tuning;
  if (awaitsStates) return null;
  if (!awaitsApproval) return <Propose id={id}>Propose the next value</Propose>;
  return (
    <>
      {rounds.length > 0 && <Propose id={id}>Propose again</Propose>}
      <Approve {...tuning} />
    </>
  );
}

/** A proposal speaks only until it is approved. After that, the round does. */
function Standing({ proposal, rounds, awaitsApproval, awaitsStates }: Tuning): ReactNode {
  const say = (title: string, sentence: string): ReactNode => (
    <Verdict tone="warning" title={title} sentences={[sentence]} />
  );
  if (proposal && awaitsApproval) {
    return say(proposal.verdict, 'Nothing changes until an analyst approves a value.');
  }
  const round = rounds.at(-1);
  if (!round) return null;
  return awaitsStates
    ? say(
        `${round.value} is approved for ${listsOf(round)}.`,
        `The next value can be proposed once the history of ${formatDate(round.to)} is imported.`,
      )
    : say(
        `Round ${rounds.length}, with ${round.value}, has ended.`,
        'Its result is worked out when an analyst proposes the next value.',
      );
}

function Response({ name, values, proposal }: Tuning): ReactNode {
  const [chosen, choose] = useState<string>();
  const tried = values.filter((value) => proposal?.results?.some((one) => one.value === value));
  // A curve through one value would be all guess.
  if (!proposal || tried.length < 2) return null;
  const guesses =
    tried.length < values.length
      ? ` Only ${new Intl.ListFormat('en').format(tried.map(String))} have results: the rest are guesses.`
      : '';
  const { expected } = proposal.sites.find(({ site }) => site === chosen) ?? proposal;
  const points = expected.map((estimate, x) => pointAt(values[x], estimate));
  const sites = proposal.sites.map(({ site }) => [site, site] as const);
  return (
    <Card
      title="Expected engagement at each value"
      about={`The band is a 95% interval. It assumes that nothing else changed much between rounds.${guesses}`}
      actions={
        <Filter label="Site" all="All sites" choices={sites} value={chosen} onChange={choose} />
      }
    >
      <LineChart
        label="Expected engagement at each value"
        series={[{ name: chosen ?? 'All sites', points }]}
        xTitle={name}
        formatY={(share) => formatPercent(share, 1)}
      />
    </Card>
  );
}

function Findings(tuning: Tuning): ReactNode {
  const { id, name, site, periods, proposal } = tuning;
  const decides = useLeadsAs('analyst');
  const meaning = site === null ? 'Carried out by staff' : `The percentage of calls for ${site}`;
  return (
    <Page
      title={name}
      about={`${meaning} · ${counted(periods, 'list')} in each round`}
      back={{ to: '/tunings', label: 'Tuning' }}
      actions={decides && <NextStep {...tuning} />}
    >
      {decides && <LatestJobs kind="tuning-proposal" title="Proposing a value" subjectId={id} />}
      <Standing {...tuning} />
      <Remarks tone="warning" remarks={proposal?.warnings ?? []} />
      <RoundsCard {...tuning} />
      <Response {...tuning} />
    </Page>
  );
}

export function TuningPage({ id }: { id: string }): ReactNode {
  const tuning = useApi('get', '/api/v1/tunings/{id}', byId(id));
  return <Loaded query={tuning}>{(found) => <Findings {...found} />}</Loaded>;
}
