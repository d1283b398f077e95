import type { Status } from '../engine/cohort/people.js';
import type { Dated } from './cells/periods.js';
import { phoneKey, samePhone } from './cells/phones.js';
import { parseId, plain } from './cells/text.js';
import { IdList } from './id-list.js';
import { phoneIn } from './meaning/phone-ids.js';

export const OUTSIDER = -1;
/** A phone that belongs to several people. */
export const SHARED = -2;
/** After this many look-ups for someone new, a file is taken to be shuffled until an id repeats. */
const PATIENCE = 100;

/** An id as it was before a spreadsheet or a keyboard made 12 into 12.0 or १२. */
export function looseId(id: string): string {
  return plain(id).replace(/^(\d+)\.0+$/, '$1');
}

/** When someone is in the program. Days count from 1970, and are infinite where they are not known. */
export interface Stay {
  readonly from: number;
  readonly to: number;
  readonly status: Status;
}

export function stayOf(enrolled: Dated | null, ends: Dated | null, status: Status): Stay {
  const from = enrolled && 'day' in enrolled ? enrolled.day : -Infinity;
  return { from, to: ends && 'day' in ends ? ends.day : Infinity, status };
}

/** Finds a program's people, as positions in `ids`, by what other files call them. */
export class Roster {
  private readonly exact: IdList;
  private looseIndex?: Map<string, number>;
  private readonly phones?: readonly (string | null)[];
  private last = 0;
  private misses = 0;
  private phoneIndex?: Map<string, number[]>;

  constructor(
    readonly ids: readonly string[],
    phones: readonly (string | null)[] = [],
    private readonly stayOf?: (person: number) => Stay,
  ) {
    this.exact = new IdList([...ids]);
    this.phones = phones.some(Boolean) ? phones : undefined;
  }

  /** Null for a blank cell. An id that nobody has is tried again in its loose form. */
  withId(cell: string): number | null {
    // Most files keep a person's rows together, and list people in the register's order.
    if (this.misses < PATIENCE) {
      if (cell === this.ids[this.last]) return this.last;
      if (cell === this.ids[this.last + 1]) return ++this.last;
    }
    let person = this.exact.positionOf(cell);
    if (person === undefined) {
      const id = parseId(cell);
      if (id === null) return null;
      person = this.exact.positionOf(id) ?? this.withLooseId(looseId(id));
    }
    this.misses = person === this.last ? 0 : this.misses + 1;
    this.last = person ?? this.last;
    return person ?? OUTSIDER;
  }

  readonly countKnown = (ids: readonly string[]): Promise<number> =>
    Promise.resolve(ids.filter((id) => this.exact.positionOf(id) !== undefined).length);

  /** Takes a stored form. Given a day, a shared phone goes to whoever was in the program then. */
  withPhone(phone: string, day?: number): number {
    this.phoneIndex ??= this.indexPhones();
    const owners = (this.phoneIndex.get(phoneKey(phone)) ?? []).filter((person) =>
      samePhone(phone, this.phoneOf(person) ?? ''),
    );
    if (owners.length <= 1) return owners.at(0) ?? OUTSIDER;
    return day === undefined ? SHARED : this.ownerOn(day, owners);
  }

  /** Whether a log that is keyed by phone could name this person, at the end of their stay. */
  isKnownByPhone(person: number, today: number): boolean {
    const phone = this.phoneOf(person);
    return (
      phone !== null &&
      this.withPhone(phone, Math.min(today, this.stayOf?.(person).to ?? today)) === person
    );
  }

  private ownerOn(day: number, owners: readonly number[]): number {
    const { stayOf } = this;
    if (!stayOf) return SHARED;
    const stays = owners
      .map((person) => ({ person, ...stayOf(person) }))
      .filter(({ from, to }) => from <= day && day <= to);
    // Someone who left on no known day is taken to have gone before the next one came.
    const hasGone = (stay: Stay): boolean =>
      stay.to === Infinity &&
      stay.status !== 'active' &&
      stays.some(
        ({ status, from }) =>
          status === 'active' && (from > stay.from || stay.status === 'completed'),
      );
    const present = stays.filter((stay) => !hasGone(stay));
    return present.length === 1 ? present[0].person : SHARED;
  }

  /** Some programs have no phone column because their ids are phones. */
  private phoneOf(person: number): string | null {
    return this.phones ? this.phones[person] || null : phoneIn(this.ids[person]);
  }

  private withLooseId(loose: string): number | undefined {
    this.looseIndex ??= new Map(
      this.ids.flatMap((id, person) => (looseId(id) === id ? [] : [[looseId(id), person]])),
    );
    return this.exact.positionOf(loose) ?? this.looseIndex.get(loose);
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
