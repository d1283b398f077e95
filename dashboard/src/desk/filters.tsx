import { Search } from 'lucide-react';
import { useEffect, useState } from 'react';
import type { ReactNode } from 'react';
import { Options } from '../ui/fields';

const TYPING_PAUSE_MS = 250;

interface SearchProps {
  readonly label: string;
  readonly initial?: string;
  /** Called once typing pauses, with nothing for a blank. It must be stable, as a state's setter is. */
  readonly onChange: (text?: string) => void;
}

export function SearchBox({ label, initial = '', onChange }: SearchProps): ReactNode {
  const [typed, setTyped] = useState(initial);
  useEffect(() => {
    const timer = setTimeout(onChange, TYPING_PAUSE_MS, typed.trim() || undefined);
    return () => clearTimeout(timer);
  }, [typed, onChange]);
  return (
    <div className="search">
      <Search />
      <input
        type="search"
        className="input"
        dir="auto"
        aria-label={label}
        placeholder={label}
        value={typed}
        onChange={({ target }) => setTyped(target.value)}
      />
    </div>
  );
}

interface FilterProps<Value> {
  readonly label: string;
  readonly choices: (readonly [Value, string])[];
  readonly value?: Value;
  readonly onChange: (value?: Value) => void;
  /** The label of the choice that leaves nothing out, if there is one. */
  readonly all?: string;
}

export function Filter<Value extends string>({
  label,
  choices,
  value,
  onChange,
  all,
}: FilterProps<Value>): ReactNode {
  return (
    <select
      className="input filter"
      aria-label={label}
      value={value ?? ''}
      onChange={({ target }) => onChange(choices.find(([choice]) => choice === target.value)?.[0])}
    >
      {all && <option value="">{all}</option>}
      <Options choices={choices} />
    </select>
  );
}
