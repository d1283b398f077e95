import type { ReactNode } from 'react';
import { useProgram } from '../desk/context';
import { WEEKDAYS } from '../desk/words';
import { formatCount, formatPercent } from '../i18n/format';
import { NumberField, SelectField, TextField } from '../ui/fields';
import type { Values } from '../ui/values';
import { useSiteChoices } from './programs';
import { ExploreField, PlaceFields, readExplore, readPlace } from './setting-fields';
import { SettingsCard } from './settings-card';
import type { Change } from './settings-card';

const SILENT_WEEKS = { missing: 'Unknown', 'not-engaged': 'Not listening' };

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
  const { budget, siteBudgets, explore, otherActions } = useProgram();
  const label = otherActions.length > 0 ? 'Budget each week, in calls' : 'Calls each week';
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
        [label, formatCount(budget)],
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
      <NumberField name="budget" label={label} min={1} initial={budget} />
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

export function LogSettings(): ReactNode {
  const { thresholds, silentWeeks } = useProgram();
  return (
    <SettingsCard
      title="Message logs"
      facts={[
        ['Seconds that count', thresholds.join(', ')],
        ['A week with no row', SILENT_WEEKS[silentWeeks]],
      ]}
      read={(values) => ({
        thresholds: values.text('thresholds').split(',').map(Number),
        silentWeeks: values.choice('silentWeeks', SILENT_WEEKS),
      })}
    >
      <TextField
        name="thresholds"
        label="Seconds that count"
        hint="How long someone must listen. For more levels than two, give several, such as 10, 60."
        initial={thresholds.join(', ')}
      />
      <SelectField
        name="silentWeeks"
        label="A week with no row"
        choices={SILENT_WEEKS}
        initial={silentWeeks}
      />
    </SettingsCard>
  );
}
