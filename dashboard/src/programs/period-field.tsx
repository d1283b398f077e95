import type { ReactNode } from 'react';
import { useProgram } from '../desk/context';
import { TextField } from '../ui/fields';

interface Props {
  readonly name?: string;
  readonly label?: string;
  readonly hint?: string;
  readonly optional?: boolean;
  readonly initial?: string | null;
}

/** Any day stands for its week. A program that counts in integers gets a number instead. */
export function PeriodField({ name = 'period', label, ...field }: Props): ReactNode {
  const integers = useProgram().periods === 'integers';
  return (
    <TextField
      {...field}
      name={name}
      label={label ?? (integers ? 'Period' : 'Any day of the week')}
      type={integers ? 'number' : 'date'}
    />
  );
}
