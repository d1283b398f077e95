import { distance } from 'fastest-levenshtein';
import { STOPS } from '../../engine/cohort/people.js';
import type { Status } from '../../engine/cohort/people.js';
import { phoneKey } from '../cells/phones.js';
import { wordsOf } from '../cells/text.js';
import { IdList } from '../id-list.js';
import { PackedTexts } from '../packed-texts.js';
import type { Hold } from '../settings.js';

export interface Named {
  readonly id: string;
  readonly name: string | null;
  readonly status: Status | null;
}

/** Sisters share a phone and a surname, so a slip is allowed only within a long word. */
const SHORTEST_WITH_SLIP = 6;
/** A phone that more stopped people than this share is a clinic's, or a placeholder. */
const MOST_COMPARED = 100;

/** Whether every word of the shorter name is in the longer, in any order. */
export function sameName(a: string | null, b: string | null): boolean {
  const [shorter, longer] = [wordsOf(a ?? ''), wordsOf(b ?? '')].sort(
    (x, y) => x.length - y.length,
  );
  const isNear = (word: string, other: string): boolean =>
    word === other ||
    (word.length >= SHORTEST_WITH_SLIP && word[0] === other[0] && distance(word, other) === 1);
  return shorter.length > 0 && shorter.every((word) => longer.some((other) => isNear(word, other)));
}

const hasStopped = ({ status }: Named): boolean => status !== null && STOPS.includes(status);

/** The hold on a record, if another with its phone is of someone with its name who has stopped. */
export function holdOnTwin(
  person: Named & { row: number },
  sharers: readonly Named[],
): Hold | undefined {
  if (hasStopped(person)) return undefined;
  const twin = sharers.find(
    (other) => other.id !== person.id && hasStopped(other) && sameName(other.name, person.name),
  );
  if (!twin?.status) return undefined;
  return {
    id: person.id,
    row: person.row,
    cause: 'duplicate',
    header: '',
    value: twin.id,
    suspected: twin.status,
  };
}

type Owner = Named & { readonly row: number };

/** The first owner of each phone, as columns. A million objects would take several times the room. */
class FirstOwners {
  readonly phones = new IdList();
  private readonly ids = new PackedTexts();
  private readonly names = new PackedTexts();
  private readonly rows: number[] = [];
  private readonly statuses: (Status | null)[] = [];

  /** Takes a position in `phones`. */
  at(position: number): Owner | undefined {
    if (position === this.rows.length) return undefined;
    const [id, name] = [this.ids.at(position), this.names.at(position)];
    return { id, name, row: this.rows[position], status: this.statuses[position] };
  }

  add({ id, name, row, status }: Owner): void {
    this.ids.add(id);
    this.names.add(name ?? '');
    this.rows.push(row);
    this.statuses.push(status);
  }
}

/** Who in a file has each phone. */
export class PhoneOwners {
  private firsts = new FirstOwners();
  private readonly shared = new Map<number, Owner[]>();

  /** Returns whether someone else has the phone. */
  add(phone: string, owner: Owner): boolean {
    const position = this.firsts.phones.add(phoneKey(phone));
    const first = this.firsts.at(position);
    if (!first) this.firsts.add(owner);
    else if (this.shared.has(position)) this.shared.get(position)?.push(owner);
    else this.shared.set(position, [first, owner]);
    return first !== undefined;
  }

  /** Empties itself. */
  takeHolds(): Hold[] {
    const holds = [...this.shared.values()].flatMap((owners) => {
      const stopped = owners.filter(hasStopped).slice(0, MOST_COMPARED);
      return owners.flatMap((owner) => holdOnTwin(owner, stopped) ?? []);
    });
    this.firsts = new FirstOwners();
    this.shared.clear();
    return holds;
  }
}
