import { Check } from 'lucide-react';
import type { ReactNode } from 'react';
import { Link } from 'wouter';
import { AddUser } from '../admin/user-dialogs';
import { byId, useApi } from '../api/client';
import { useActsAs, useProgram } from '../desk/context';
import { ForAllSites } from '../desk/for-all-sites';
import { Card, Page } from '../desk/page';
import { counted } from '../desk/words';
import { SampleFile } from '../imports/sample-file';
import { useCallerChoices, useModelFreeNote, useSites } from '../programs/programs';
import { Loaded } from '../ui/states';
import { ControlQuestion } from './control-question';
import { MakeList } from './list-actions';

interface Step {
  readonly title: string;
  readonly about: string;
  /** What has been achieved, once the step is done. */
  readonly done: string | false;
  readonly actions: (look?: 'primary') => ReactNode;
}

function importActions(kind: 'beneficiaries' | 'history', label: string): Step['actions'] {
  return (look) => (
    <>
      <Link to={`/imports?kind=${kind}`} className={`button ${look ?? ''}`}>
        {label}
      </Link>
      <SampleFile kind={kind} />
    </>
  );
}

function useSteps(people: number): Step[] {
  const program = useProgram();
  const note = useModelFreeNote();
  const isAdmin = useActsAs('admin');
  const callers = useCallerChoices().length;
  const weeks =
    useApi('get', '/api/v1/programs/{id}/periods', byId(program.id)).data?.items.length ?? 0;
  return [
    {
      title: 'Bring in your people',
      about:
        'A spreadsheet with a row for each person: an id, a name, a phone, and whatever else you know.',
      done: people > 0 && `${counted(people, 'person', 'people')} imported.`,
      actions: importActions('beneficiaries', 'Import people'),
    },
    {
      title: 'Bring in who has been listening',
      about:
        'A row for each person and week, or your telephone system’s log. Only people with a recent record, or who enrolled lately, are listed.',
      done: weeks > 0 && `${counted(weeks, 'week')} of history imported.`,
      actions: importActions('history', 'Import history'),
    },
    {
      title: 'Add your callers',
      about: `${isAdmin ? 'Each gets' : 'An admin can give each'} a login for their phone. Skip this if you work from paper.`,
      done: callers > 0 && `${counted(callers, 'caller')} added.`,
      actions: (look) =>
        isAdmin && (
          <AddUser
            label="Add a caller"
            look={look}
            grant={{ programIds: [program.id], sites: [] }}
          />
        ),
    },
    {
      title: 'Make your first list',
      about:
        note ??
        (program.activeModelId
          ? 'It will use the active model.'
          : 'Until an analyst has trained a model, people are chosen at random. Those calls are what the first model learns from.'),
      done: false,
      actions: (look) =>
        people > 0 && (
          <ForAllSites role="coordinator" to="make a list">
            <MakeList look={look} />
          </ForAllSites>
        ),
    },
  ];
}

function Steps({ people }: { people: number }): ReactNode {
  const steps = useSteps(people);
  const next = steps.find(({ done }) => !done);
  return (
    <ol className="steps bare-list">
      {steps.map((step, position) => (
        <li
          key={step.title}
          className={step.done ? 'done' : undefined}
          aria-current={step === next && 'step'}
        >
          <span className="step-mark">
            {step.done ? <Check role="img" aria-label="Done" /> : position + 1}
          </span>
          <div className="stack tight">
            <h2>{step.title}</h2>
            <p className="muted">{step.done || step.about}</p>
            <div className="row">{step.actions(step === next ? 'primary' : undefined)}</div>
          </div>
        </li>
      ))}
    </ol>
  );
}

export function FirstRun(): ReactNode {
  return (
    <Page
      title="Your first call list"
      about="Four steps lead to it. To try Callplan out first, use the sample files, whose people are made up."
    >
      <ControlQuestion />
      <div className="narrow">
        <Card>
          <Loaded query={useSites()}>
            {(sites) => <Steps people={sites.reduce((sum, { people }) => sum + people, 0)} />}
          </Loaded>
        </Card>
      </div>
    </Page>
  );
}
