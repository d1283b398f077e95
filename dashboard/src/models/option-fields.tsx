import type { ReactNode } from 'react';
import type { Schemas } from '../api/types';
import { NumberField, SelectField } from '../ui/fields';

interface Props {
  /** Starts each field's name. */
  readonly prefix: string;
  readonly options?: readonly Schemas['MethodOption'][];
  readonly given?: Readonly<Record<string, string | number>>;
}

/** The options of a method or a planner, as the catalogue describes them. */
export function OptionFields({ prefix, options = [], given }: Props): ReactNode {
  return options.map(({ name, description, kind, min, max, choices, default: usual }) => {
    const field = {
      name: prefix + name,
      label: name,
      hint: description,
      initial: given?.[name] ?? usual,
    };
    return choices ? (
      <SelectField key={name} {...field} choices={choices.map((one) => [one, one] as const)} />
    ) : (
      <NumberField
        key={name}
        {...field}
        min={min}
        max={max}
        step={kind === 'integer' ? 1 : 'any'}
      />
    );
  });
}
