import type { ReactNode } from 'react';
import { api, byId } from '../api/client';
import type { Schemas } from '../api/types';
import { useActsAs, useProgram } from '../desk/context';
import { Card, Facts } from '../desk/page';
import type { Fact } from '../desk/page';
import { counted, WEEKDAYS } from '../desk/words';
import { formatCount, formatPercent } from '../i18n/format';
import { Button } from '../ui/button';
import { FormDialog } from '../ui/dialog';
import { CheckField, LinesField, NumberField, SelectField, TextField } from '../ui/fields';
import type { Values } from '../ui/values';
import { usePlannerChoices, useSiteChoices } from './programs';
import { ExploreField, PlaceFields, readExplore, readPlace } from './setting-fields';

type Change = Schemas['ProgramChange'];

interface Props {
  readonly title: string;
  readonly facts: readonly Fact[];
  readonly read: (values: Values) => Change;
  /** The fields with which an admin changes these facts. */
  readonly children: ReactNode;
}

function SettingsCard({ title, facts, read, children }: Props): ReactNode {
  const { id } = useProgram();
  const edit = (
    <FormDialog
      trigger={
        <Button look="quiet" aria-label={`Change ${title.toLowerCase()}`}>
          Change
        </Button>
      }
      title={title}
      submit="Save"
      done="Settings saved"
      onSubmit={(values) => api.PATCH('/api/v1/programs/{id}', { ...byId(id), body: read(values) })}
    >
      {children}
    </FormDialog>
  );
  return (
    <Card title={title} actions={useActsAs('admin') && edit}>
      <Facts facts={facts} />
    </Card>
  );
}

export function GeneralSettings(): ReactNode {
  const program = useProgram();
  return (
    <SettingsCard
      title="Program"
      facts={[
        ['Name', program.name],
        ['Time zone', program.timeZone],
        ['Weeks start on', WEEKDAYS[program.weekStart]],
        ['Country', program.country],
      ]}
      read={(values) => ({ name: values.text('name'), ...readPlace(values) })}
    >
      <TextField name="name" label="Name of the program" dir="auto" initial={program.name} />
      <PlaceFields program={program} />
    </SettingsCard>
  );
}

export function CallingSettings(): ReactNode {
  const { budget, siteBudgets, explore } = useProgram();
  const budgets = new Map(siteBudgets.map((part) => [part.site, part.budget]));
  const known = useSiteChoices().map(([site]) => site);
  const sites = [...new Set([...budgets.keys(), ...known])];
  const readSites = (values: Values): Change['siteBudgets'] =>
    sites.flatMap((site) => {
      const own = values.optionalNumber(`site:${site}`);
      return own === undefined ? [] : [{ site, budget: own }];
    });
  return (
    <SettingsCard
      title="Calls"
      facts={[
        ['Calls each week', formatCount(budget)],
        ['Chosen at random', formatPercent(explore, 1)],
        [
          'Kept for sites',
          siteBudgets.map((part) => `${part.site}: ${part.budget}`).join(', ') || 'None',
        ],
      ]}
      read={(values) => ({
        budget: values.number('budget'),
        explore: readExplore(values),
        siteBudgets: readSites(values),
      })}
    >
      <NumberField name="budget" label="Calls each week" min={1} initial={budget} />
      <ExploreField explore={explore} />
      {sites.length > 0 && (
        <details open={budgets.size > 0}>
          <summary>Keep some of the calls for a site</summary>
          <div className="fields">
            {sites.map((site) => (
              <NumberField
                key={site}
                name={`site:${site}`}
                label={site}
                optional
                initial={budgets.get(site)}
              />
            ))}
          </div>
        </details>
      )}
    </SettingsCard>
  );
}

export function EligibilitySettings(): ReactNode {
  const { warmUp, cooldown, seenWithin, restAfter, restFor, programLength, controlArms } =
    useProgram();
  const weeks = (count: number | null): string =>
    count === null ? 'No limit' : counted(count, 'week');
  return (
    <SettingsCard
      title="Who can be listed"
      facts={[
        ['Wait after enrolling', weeks(warmUp)],
        ['Wait after a call', weeks(cooldown)],
        ['Seen within', weeks(seenWithin)],
        ['Rest', `${weeks(restFor)}, after ${restAfter} unanswered`],
        ['Program length', weeks(programLength)],
        ['Trial arms never called', controlArms.join(', ') || 'None'],
      ]}
      read={(values) => ({
        warmUp: values.number('warmUp'),
        cooldown: values.number('cooldown'),
        seenWithin: values.optionalNumber('seenWithin') ?? null,
        restAfter: values.number('restAfter'),
        restFor: values.number('restFor'),
        programLength: values.optionalNumber('programLength') ?? null,
        controlArms: values.lines('controlArms'),
      })}
    >
      <div className="fields">
        <NumberField
          name="warmUp"
          label="Wait after enrolling"
          hint="Weeks before a first call."
          initial={warmUp}
        />
        <NumberField
          name="cooldown"
          label="Wait after a call"
          hint="Weeks after being reached."
          initial={cooldown}
        />
        <NumberField
          name="restAfter"
          label="Rest after"
          hint="Unanswered listings in a row."
          min={1}
          initial={restAfter}
        />
        <NumberField name="restFor" label="Rest for" hint="Weeks." initial={restFor} />
        <NumberField
          name="seenWithin"
          label="Seen within"
          hint="Weeks since the last record."
          optional
          min={1}
          initial={seenWithin}
        />
        <NumberField
          name="programLength"
          label="Program length"
          hint="Weeks from enrolling to the end."
          optional
          min={1}
          initial={programLength}
        />
      </div>
      <LinesField
        name="controlArms"
        label="Trial arms never called"
        hint="One on each line."
        optional
        rows={2}
        initial={controlArms.join('\n')}
      />
    </SettingsCard>
  );
}

export function PlanningSettings(): ReactNode {
  const { planner, discount, seed, stateCount, autoActivate } = useProgram();
  const planners = usePlannerChoices();
  if (!useActsAs('admin')) return null;
  return (
    <SettingsCard
      title="For analysts"
      facts={[
        ['Planner', planner],
        ['Discount', discount],
        ['Seed', seed],
        ['States', stateCount ?? 'As in the history'],
        ['Retrained models', autoActivate ? 'Activate themselves' : 'Wait for an analyst'],
      ]}
      read={(values) => ({
        planner: values.text('planner') as Change['planner'],
        discount: values.number('discount'),
        seed: values.number('seed'),
        stateCount: values.optionalNumber('stateCount') ?? null,
        autoActivate: values.checked('autoActivate'),
      })}
    >
      <div className="fields">
        <SelectField name="planner" label="Planner" initial={planner} choices={planners} />
        <NumberField name="discount" label="Discount" step="any" initial={discount} />
        <NumberField name="seed" label="Seed" initial={seed} />
        <NumberField name="stateCount" label="States" optional min={2} initial={stateCount} />
      </div>
      <CheckField
        name="autoActivate"
        label="Activate a retrained model by itself"
        hint="Unless held-out evidence shows it to be worse."
        defaultChecked={autoActivate}
      />
    </SettingsCard>
  );
}
