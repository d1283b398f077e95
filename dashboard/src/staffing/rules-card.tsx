import type { ReactNode } from 'react';
import { api, byId } from '../api/client';
import type { Schemas } from '../api/types';
import { useProgram } from '../desk/context';
import { ForAllSites } from '../desk/for-all-sites';
import { Card, Facts } from '../desk/page';
import { inWords } from '../desk/words';
import { formatPercent } from '../i18n/format';
import { Button } from '../ui/button';
import { FormDialog } from '../ui/dialog';
import { CheckField, NumberField, SelectField } from '../ui/fields';
import type { Values } from '../ui/values';

const UNMATCHED = 'Not matched';

export function RulesCard({ rules }: { rules: Schemas['ProgramCallerRules'] }): ReactNode {
  const { id } = useProgram();
  const { keepCallers, slack, languageColumn, columns } = rules;
  const choices = [...new Set([...columns, languageColumn])].filter((name) => name !== null);
  const save = (values: Values): Promise<unknown> =>
    api.PATCH('/api/v1/programs/{id}/caller-rules', {
      ...byId(id),
      body: {
        keepCallers: values.checked('keepCallers'),
        slack: values.number('slack') / 100,
        languageColumn: values.raw('languageColumn') || null,
      },
    });
  const edit = (
    <FormDialog
      trigger={
        <Button look="quiet" aria-label="Change who calls whom">
          Change
        </Button>
      }
      title="Who calls whom"
      about="It applies from the next list on, or to this week's once you share it out again."
      submit="Save"
      done="Saved"
      onSubmit={save}
    >
      <CheckField
        name="keepCallers"
        label="People keep the caller whom they had last time"
        defaultChecked={keepCallers}
      />
      <NumberField
        name="slack"
        label="Extra calls allowed for that, in %"
        hint="How many more the busiest caller may have than if the calls were dealt evenly. With more, fewer people change caller."
        max={100}
        step="any"
        initial={Number((100 * slack).toFixed(6))}
      />
      <SelectField
        name="languageColumn"
        label="People's languages are in the column"
        choices={[['', UNMATCHED], ...choices.map((name) => [name, inWords(name)] as const)]}
        initial={languageColumn}
      />
    </FormDialog>
  );
  return (
    <Card
      title="Who calls whom"
      actions={
        <ForAllSites role="coordinator" to="change this">
          {edit}
        </ForAllSites>
      }
    >
      <Facts
        facts={[
          ['The same voice', keepCallers ? 'People keep their caller' : 'Dealt afresh each week'],
          [
            'Busiest caller',
            keepCallers && `At most ${formatPercent(slack, 1)} above an even deal`,
          ],
          ['Languages', languageColumn ? `Matched, by the column “${languageColumn}”` : UNMATCHED],
        ]}
      />
    </Card>
  );
}
