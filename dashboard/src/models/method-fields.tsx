import { useState } from 'react';
import type { ReactNode } from 'react';
import { useApi } from '../api/client';
import type { Schemas } from '../api/types';
import { NumberField, SelectField } from '../ui/fields';
import { Loaded } from '../ui/states';
import type { Values } from '../ui/values';
import { OptionFields } from './option-fields';

type NewModel = Pick<Schemas['NewModel'], 'method' | 'options' | 'seed'>;

const OPTION_PREFIX = 'options.';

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
                <OptionFields prefix={OPTION_PREFIX} options={method?.options} given={given} />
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
