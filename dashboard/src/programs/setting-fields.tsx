import type { ReactNode } from 'react';
import type { Program } from '../api/types';
import { WEEKDAYS } from '../desk/words';
import { NumberField, SelectField, TextField } from '../ui/fields';
import type { Values } from '../ui/values';

const USUAL_EXPLORE = 0.1;

type Place = Pick<Program, 'timeZone' | 'weekStart' | 'country'>;

export function PlaceFields({ program }: { program?: Place }): ReactNode {
  const timeZone = program?.timeZone ?? Intl.DateTimeFormat().resolvedOptions().timeZone;
  const zones = [...new Set([timeZone, 'UTC', ...Intl.supportedValuesOf('timeZone')])].sort();
  return (
    <>
      <SelectField
        name="timeZone"
        label="Time zone"
        initial={timeZone}
        choices={zones.map((zone) => [zone, zone.replaceAll('_', ' ')] as const)}
      />
      <SelectField
        name="weekStart"
        label="Weeks start on"
        choices={WEEKDAYS}
        initial={program?.weekStart}
      />
      <TextField
        name="country"
        label="Country"
        optional
        hint="Two letters, such as IN or KE, for phones written without a country code."
        maxLength={2}
        initial={program?.country}
      />
    </>
  );
}

export function readPlace(values: Values): Place {
  return {
    timeZone: values.text('timeZone'),
    weekStart: values.number('weekStart'),
    country: values.optionalText('country')?.toUpperCase() ?? null,
  };
}

export function ExploreField({ explore = USUAL_EXPLORE }: { explore?: number }): ReactNode {
  return (
    <NumberField
      name="explore"
      label="Share of each list chosen at random, in %"
      hint="These calls are how Callplan keeps learning, and how an audit can tell whether calls help. Callers cannot tell which they are. With 0, later evidence will be weak."
      max={100}
      step="any"
      initial={Number((100 * explore).toFixed(6))}
    />
  );
}

export function readExplore(values: Values): number {
  return values.number('explore') / 100;
}
