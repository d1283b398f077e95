import { UserError } from './explain';

/** What was typed into a form, by the names of its fields. */
export class Values {
  private readonly data: FormData;

  constructor(form: HTMLFormElement) {
    this.data = new FormData(form);
  }

  /** Exactly as typed, as a password must be. */
  raw(name: string): string {
    return this.all(name).at(0) ?? '';
  }

  text(name: string): string {
    return this.raw(name).trim();
  }

  optionalText(name: string): string | undefined {
    return this.text(name) || undefined;
  }

  number(name: string): number {
    return Number(this.text(name));
  }

  optionalNumber(name: string): number | undefined {
    return this.text(name) === '' ? undefined : this.number(name);
  }

  /** Numbers with spaces, or commas and spaces, between them. */
  numbers(name: string): number[] | undefined {
    const items = this.optionalText(name)?.split(/,?\s+/);
    const bad = items?.find((item) => !Number.isFinite(Number(item)));
    if (bad !== undefined)
      throw new UserError(`"${bad}" is not a number. Put spaces between numbers.`);
    return items?.map(Number);
  }

  checked(name: string): boolean {
    return this.data.has(name);
  }

  all(name: string): string[] {
    return this.data.getAll(name).filter((value) => typeof value === 'string');
  }

  lines(name: string): string[] {
    return this.raw(name)
      .split('\n')
      .map((line) => line.trim())
      .filter(Boolean);
  }

  /** The fields whose names start with `prefix`, by the rest of their names. */
  under(prefix: string): Record<string, string> {
    const names = [...this.data.keys()].filter((name) => name.startsWith(prefix));
    return Object.fromEntries(names.map((name) => [name.slice(prefix.length), this.text(name)]));
  }

  /** The value of a select whose options were `choices`. */
  choice<Choice extends string>(name: string, choices: Record<Choice, unknown>): Choice {
    const chosen = keysOf(choices).find((choice) => choice === this.raw(name));
    if (chosen === undefined) throw new Error(`The field ${name} holds none of its choices.`);
    return chosen;
  }
}

export function keysOf<Key extends string>(record: Record<Key, unknown>): Key[] {
  return Object.keys(record) as Key[];
}

export function entriesOf<Key extends string, Value>(record: Record<Key, Value>): [Key, Value][] {
  return keysOf(record).map((key) => [key, record[key]]);
}
