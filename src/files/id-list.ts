import { randomInt } from 'node:crypto';

/** Unknown to a file's author, so that no file can be made to crowd one part of the table. */
const SALT = randomInt(2 ** 31);
const MIX = 0x9e3779b1;

function hashOf(id: string): number {
  let hash = SALT;
  for (let i = 0; i < id.length; i++) {
    hash = Math.imul(hash ^ id.charCodeAt(i), MIX);
    hash ^= hash >>> 15;
  }
  return hash;
}

/**
 * Distinct ids, each found by its text. A Map is slower over a shuffled history, as it
 * visits more of memory for each row. Files mostly come sorted, and then no table is ever built.
 */
export class IdList {
  /** Open addressing. Each slot is a hash and one more than a position; at most half are full. */
  private slots?: Int32Array;

  constructor(readonly ids: string[] = []) {}

  positionOf(id: string): number | undefined {
    const slots = (this.slots ??= this.buildSlots());
    const position = slots[this.slotOf(slots, id, hashOf(id)) + 1] - 1;
    return position < 0 ? undefined : position;
  }

  /** The id's position: the last, if it is new. */
  add(id: string): number {
    const { ids } = this;
    const last = ids.length - 1;
    if (id === ids[last]) return last;
    const ascends = !this.slots && (last < 0 || id > ids[last]);
    const known = ascends ? undefined : this.positionOf(id);
    if (known !== undefined) return known;

    ids.push(id);
    if (this.slots && 4 * ids.length > this.slots.length) this.slots = this.buildSlots();
    else if (this.slots) this.enter(this.slots, last + 1);
    return last + 1;
  }

  /** Where the id is, or else where it would go. */
  private slotOf(slots: Int32Array, id: string, hash: number): number {
    const mask = slots.length - 2;
    let slot = hash & mask;
    while (
      slots[slot + 1] !== 0 &&
      (slots[slot] !== hash || this.ids[slots[slot + 1] - 1] !== id)
    ) {
      slot = (slot + 2) & mask;
    }
    return slot;
  }

  private enter(slots: Int32Array, position: number): void {
    const hash = hashOf(this.ids[position]);
    const slot = this.slotOf(slots, this.ids[position], hash);
    slots[slot] = hash;
    slots[slot + 1] = position + 1;
  }

  private buildSlots(): Int32Array {
    const slots = new Int32Array(4 * 2 ** Math.ceil(Math.log2(this.ids.length + 1)));
    for (let position = 0; position < this.ids.length; position++) this.enter(slots, position);
    return slots;
  }
}
