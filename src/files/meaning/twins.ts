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
type PackedOwner = [id: string, row: number, name: string | null, status: Status | null];

/** Who in a file has each phone. Nearly all have one owner, who is kept packed until another comes. */
export class PhoneOwners {
  private phones = new IdList();
  /** In the order of `phones`, the first owner of each as JSON. */
  private firsts = new PackedTexts();
  private readonly shared = new Map<number, Owner[]>();

  /** Returns whether someone else has the phone. */
  add(phone: string, owner: Owner): boolean {
    const position = this.phones.add(phoneKey(phone));
    if (position === this.firsts.count) {
      this.firsts.add(JSON.stringify([owner.id, owner.row, owner.name, owner.status]));
      return false;
    }
    const owners = this.shared.get(position) ?? [this.firstOwner(position)];
    owners.push(owner);
    this.shared.set(position, owners);
    return true;
  }

  /** Empties itself. */
  takeHolds(): Hold[] {
    const holds = [...this.shared.values()].flatMap((owners) => {
      const stopped = owners.filter(hasStopped).slice(0, MOST_COMPARED);
      return owners.flatMap((owner) => holdOnTwin(owner, stopped) ?? []);
    });
    this.phones = new IdList();
    this.firsts = new PackedTexts();
    this.shared.clear();
    return holds;
  }

  private firstOwner(position: number): Owner {
    const [id, row, name, status] = JSON.parse(this.firsts.at(position)) as PackedOwner;
    return { id, row, name, status };
  }
}
