import { CellError } from './cells/errors.js';
import { parsePhone, phoneKey, samePhone } from './cells/phones.js';
import { plain } from './cells/text.js';

export const OUTSIDER = -1;
/** A phone that belongs to several people. */
export const SHARED = -2;

/** Finds a program's people, as positions in `ids`, by what other files call them. */
export class Roster {
  private readonly byId = new Map<string, number>();
  private phoneIndex?: Map<string, number[]>;

  constructor(
    readonly ids: readonly string[],
    private readonly phones: readonly (string | null)[] = [],
  ) {
    ids.forEach((id, person) => this.byId.set(id, person));
  }

  /** An id that nobody has gets a second look, in case a spreadsheet made 12 into 12.0. */
  withId(id: string): number {
    return this.byId.get(id) ?? this.byId.get(plain(id).replace(/^(\d+)\.0+$/, '$1')) ?? OUTSIDER;
  }

  /** Takes a stored form. */
  withPhone(phone: string): number {
    this.phoneIndex ??= this.indexPhones();
    const owners = (this.phoneIndex.get(phoneKey(phone)) ?? []).filter((person) =>
      samePhone(phone, this.phoneOf(person) ?? ''),
    );
    return owners.length > 1 ? SHARED : (owners.at(0) ?? OUTSIDER);
  }

  /** Whether a log that is keyed by phone could name this person. */
  isKnownByPhone(person: number): boolean {
    const phone = this.phoneOf(person);
    return phone !== null && this.withPhone(phone) === person;
  }

  /** Some programs have no phone column because their ids are phones. */
  private phoneOf(person: number): string | null {
    if (this.phones.length > 0) return this.phones[person] || null;
    try {
      return parsePhone(this.ids[person]);
    } catch (error) {
      if (error instanceof CellError) return null;
      throw error;
    }
  }

  private indexPhones(): Map<string, number[]> {
    const index = new Map<string, number[]>();
    for (let person = 0; person < this.ids.length; person++) {
      const phone = this.phoneOf(person);
      if (phone === null) continue;
      const owners = index.get(phoneKey(phone));
      if (owners) owners.push(person);
      else index.set(phoneKey(phone), [person]);
    }
    return index;
  }
}
