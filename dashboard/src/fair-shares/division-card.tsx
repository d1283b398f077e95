import type { ReactNode } from 'react';
import { ForAllSites } from '../desk/for-all-sites';
import { Card, Facts } from '../desk/page';
import { counted, inWords } from '../desk/words';
import { Button } from '../ui/button';
import { FormDialog } from '../ui/dialog';
import { NumberField, SelectField } from '../ui/fields';
import type { Values } from '../ui/values';
import { groupNoun, useEditing } from './rules';
import type { Rules } from './rules';

const SPLITS: Record<Rules['split'], string> = {
  'most-good': 'Whoever a call helps most',
  'worst-off-first': 'The group that listens least, then the next',
};

export function DivisionCard({ rules }: { rules: Rules }): ReactNode {
  const { groupBy, split, floor, cap, longestWait, columns } = rules;
  const { save } = useEditing();
  const submit = (values: Values): Promise<unknown> =>
    save({
      ...(values.raw('groupBy') !== groupBy && { groupBy: values.raw('groupBy'), groups: [] }),
      split: values.choice('split', SPLITS),
      floor: values.optionalNumber('floor') ?? 0,
      cap: values.optionalNumber('cap') ?? null,
      longestWait: values.optionalNumber('longestWait') ?? null,
    });
  const edit = (
    <FormDialog
      trigger={
        <Button look="quiet" aria-label="Change the rules">
          Change
        </Button>
      }
      title="How the calls are divided"
      submit="Save"
      done="Saved, from the next list on"
      onSubmit={submit}
    >
      <SelectField
        name="groupBy"
        label="Divide people by"
        hint="Choosing another clears the exceptions."
        choices={[...new Set(['site', groupBy, ...columns])].map(
          (name) => [name, inWords(name)] as const,
        )}
        initial={groupBy}
      />
      <div className="fields">
        <NumberField name="floor" label="Fewest calls for each" optional initial={floor || null} />
        <NumberField name="cap" label="Most calls for each" optional initial={cap} />
      </div>
      <NumberField
        name="longestWait"
        label="Longest wait between calls, in weeks"
        hint="Everyone who can be called is listed at least this often. The shorter it is, the fewer calls are left for those whom they help most."
        optional
        min={1}
        initial={longestWait}
      />
      <SelectField name="split" label="The other calls go to" choices={SPLITS} initial={split} />
    </FormDialog>
  );
  const each = `each ${groupNoun(rules)}`;
  return (
    <Card
      title="The rules"
      actions={
        <ForAllSites role="coordinator" to="change these">
          {edit}
        </ForAllSites>
      }
    >
      <Facts
        facts={[
          ['People are divided by', inWords(groupBy)],
          [`Fewest calls for ${each}`, floor || 'No floor'],
          [`Most calls for ${each}`, cap ?? 'No cap'],
          ['Longest wait', longestWait === null ? 'No limit' : counted(longestWait, 'week')],
          ['The other calls go to', SPLITS[split]],
        ]}
      />
    </Card>
  );
}
