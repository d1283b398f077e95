import { useState } from 'react';
import type { ReactNode } from 'react';
import { useApi } from '../api/client';
import type { Schemas } from '../api/types';
import { NumberField, SelectField } from '../ui/fields';
import { Loaded } from '../ui/states';
import type { Values } from '../ui/values';

type NewModel = Schemas['NewModel'];

const OPTION_PREFIX = 'options.';

function OptionField({
  option,
  given,
}: {
  option: Schemas['MethodOption'];
  given?: string | number;
}): ReactNode {
  const { name, description, kind, min, max, choices } = option;
  const field = {
    name: OPTION_PREFIX + name,
    label: name,
    hint: description,
    initial: given ?? option.default,
  };
  if (choices)
    return <SelectField {...field} choices={choices.map((choice) => [choice, choice] as const)} />;
  return <NumberField {...field} min={min} max={max} step={kind === 'integer' ? 1 : 'any'} />;
}

/** Built from the service's catalogue, so a new method needs no change here. */
export function MethodFields({ initial }: { initial?: NewModel }): ReactNode {
  const [chosen, setChosen] = useState<string>(initial?.method ?? 'auto');
  const given = chosen === initial?.method ? initial.options : undefined;
  return (
    <Loaded query={useApi('get', '/api/v1/catalogue')}>
      {({ methods }) => {
        const method = methods.find(({ name }) => name === chosen);
        return (
          <>
            <SelectField
              name="method"
              label="Method"
              hint={method?.description}
              choices={methods.map(({ name }) => [name, name] as const)}
              initial={initial?.method ?? 'auto'}
              onValueChange={setChosen}
            />
            <details>
              <summary>Options</summary>
              <div className="fields" key={chosen}>
                <NumberField
                  name="seed"
                  label="Seed"
                  hint="By default, the program’s."
                  optional
                  initial={initial?.seed}
                />
                {method?.options.map((option) => (
                  <OptionField key={option.name} option={option} given={given?.[option.name]} />
                ))}
              </div>
            </details>
          </>
        );
      }}
    </Loaded>
  );
}

export function readMethod(values: Values): NewModel {
  const method = values.optionalText('method') as NewModel['method'];
  return { method, seed: values.optionalNumber('seed'), options: values.under(OPTION_PREFIX) };
}
