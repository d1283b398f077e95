import { InputError } from '../input-error.js';

/** One setting of a learner or planner, described so that any front end can offer it. */
export type Option = { readonly description: string } & (
  | {
      readonly kind: 'number' | 'integer';
      readonly default: number;
      readonly min: number;
      readonly max: number;
    }
  | { readonly kind: 'choice'; readonly default: string; readonly choices: readonly string[] }
);

export type Options = Readonly<Record<string, Option>>;

type ValueOf<O> = O extends { choices: readonly (infer Choice)[] } ? Choice : number;
export type OptionValues<O = Options> = { readonly [Name in keyof O]: ValueOf<O[Name]> };

function checked(name: string, option: Option, given: unknown): number | string {
  const refuse = (allowed: string): InputError =>
    new InputError(`The option "${name}" is ${JSON.stringify(given)}. Give ${allowed}.`);
  if (option.kind === 'choice') {
    if (typeof given === 'string' && option.choices.includes(given)) return given;
    throw refuse(`one of ${option.choices.join(', ')}`);
  }
  const value = typeof given === 'string' && given.trim() !== '' ? Number(given) : given;
  const whole = option.kind === 'integer';
  if (typeof value === 'number' && value >= option.min && value <= option.max) {
    if (!whole || Number.isInteger(value)) return value;
  }
  throw refuse(`a ${whole ? 'whole ' : ''}number from ${option.min} to ${option.max}`);
}

/** Fills in defaults, and refuses unknown names and bad values. Numbers may be given as text. */
export function resolveOptions<O extends Options>(
  owner: { readonly name: string; readonly options: O },
  given: Readonly<Record<string, unknown>> = {},
): OptionValues<O> {
  const names = Object.keys(owner.options);
  const stray = Object.keys(given).find((name) => !names.includes(name));
  if (stray !== undefined) {
    const offer = names.length > 0 ? `Its options are ${names.join(', ')}.` : 'It takes none.';
    throw new InputError(`${owner.name} has no option "${stray}". ${offer}`);
  }
  const values = Object.entries(owner.options).map(([name, option]) => [
    name,
    checked(name, option, given[name] ?? option.default),
  ]);
  return Object.fromEntries(values) as OptionValues<O>;
}
