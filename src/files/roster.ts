import { CellError } from './cells/errors.js';
import { parsePhone, phoneKey, samePhone } from './cells/phones.js';
import { parseId, plain } from './cells/text.js';

export const OUTSIDER = -1;
/** A phone that belongs to several people. */
export const SHARED = -2;

/** An id as it was before a spreadsheet or a keyboard made 12 into 12.0 or १२. */
function looseId(id: string): string {
  return plain(id).replace(/^(\d+)\.0+$/, '$1');
}

/** Finds a program's people, as positions in `ids`, by what other files call them. */
export class Roster {
  private idIndex?: Map<string, number>;
  private last = 0;
  private phoneIndex?: Map<string, number[]>;

  constructor(
    readonly ids: readonly string[],
    private readonly phones: readonly (string | null)[] = [],
  ) {}

  /** Null for a blank cell. An id that nobody has is tried again in its loose form. */
  withId(cell: string): number | null {
    // Files mostly keep a person's rows together, and list people in the register's order.
    if (cell === this.ids[this.last]) return this.last;
    if (cell === this.ids[this.last + 1]) return ++this.last;
    const index = (this.idIndex ??= this.indexIds());
    let person = index.get(cell);
    if (person === undefined) {
      const id = parseId(cell);
      if (id === null) return null;
      person = index.get(id) ?? index.get(looseId(id));
    }
    this.last = person ?? this.last;
    return person ?? OUTSIDER;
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

  private indexIds(): Map<string, number> {
    const index = new Map<string, number>();
    this.ids.forEach((id, person) => {
      index.set(id, person);
      const loose = looseId(id);
      if (loose !== id && !index.has(loose)) index.set(loose, person);
    });
    return index;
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
