import type { ReactNode } from 'react';
import { useProgram } from '../desk/context';
import { counted } from '../desk/words';
import { CheckField, LinesField, NumberField } from '../ui/fields';
import { PlannerFields, readPlanner } from './planner-fields';
import { SettingsCard } from './settings-card';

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
        hint="One on each line. An arm whose name says control is never called either, unless you leave this empty."
        optional
        rows={2}
        initial={controlArms.join('\n')}
      />
    </SettingsCard>
  );
}

export function PlanningSettings(): ReactNode {
  const { planner, plannerOptions, discount, seed, stateCount, autoActivate } = useProgram();
  return (
    <SettingsCard
      title="For analysts"
      facts={[
        ['Planner', planner],
        ...Object.entries(plannerOptions).map(
          ([name, value]) => [`${planner}: ${name}`, value] as const,
        ),
        ['Discount', discount],
        ['Seed', seed],
        ['States', stateCount ?? 'As in the history'],
        ['Retrained models', autoActivate ? 'Activate themselves' : 'Wait for an analyst'],
      ]}
      read={(values) => ({
        ...readPlanner(values),
        discount: values.number('discount'),
        seed: values.number('seed'),
        stateCount: values.optionalNumber('stateCount') ?? null,
        autoActivate: values.checked('autoActivate'),
      })}
    >
      <PlannerFields />
      <div className="fields">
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
