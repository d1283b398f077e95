import { distance } from 'fastest-levenshtein';
import { STOPS } from '../../engine/cohort/people.js';
import type { Status } from '../../engine/cohort/people.js';
import { phoneKey } from '../cells/phones.js';
import { wordsOf } from '../cells/text.js';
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
function sameName(a: string | null, b: string | null): boolean {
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

/** Who in a file has each phone. */
export class PhoneOwners {
  private readonly first = new Map<string, Owner>();
  private readonly shared = new Map<string, Owner[]>();

  /** Returns whether someone else has the phone. */
  add(phone: string, owner: Owner): boolean {
    const key = phoneKey(phone);
    const first = this.first.get(key);
    if (!first) this.first.set(key, owner);
    else if (this.shared.has(key)) this.shared.get(key)?.push(owner);
    else this.shared.set(key, [first, owner]);
    return first !== undefined;
  }

  /** Empties itself. */
  takeHolds(): Hold[] {
    const holds = [...this.shared.values()].flatMap((owners) => {
      const stopped = owners.filter(hasStopped).slice(0, MOST_COMPARED);
      return owners.flatMap((owner) => holdOnTwin(owner, stopped) ?? []);
    });
    this.first.clear();
    this.shared.clear();
    return holds;
  }
}
