import { pickItems } from '../../engine/cohort/people.js';

/** A text for each of millions of people, who mostly share a few. Each is held once. */
export class TextColumn<Text extends string | null> {
  private readonly codeOf: Map<Text, number>;
  private readonly distinct: Text[];
  private codes = new Int32Array(0);

  /** `blank` is what everyone has until they are given something else. */
  constructor(private readonly blank: Text) {
    this.codeOf = new Map([[blank, 0]]);
    this.distinct = [blank];
  }

  set(position: number, text: Text): void {
    if (text === this.blank) return;
    if (position >= this.codes.length) {
      const longer = new Int32Array(2 * (position + 1));
      longer.set(this.codes);
      this.codes = longer;
    }
    let code = this.codeOf.get(text);
    if (code === undefined) this.codeOf.set(text, (code = this.distinct.push(text) - 1));
    this.codes[position] = code;
  }

  at(position: number): Text {
    return position < this.codes.length ? this.distinct[this.codes[position]] : this.blank;
  }

  /** As `coded`, for the places from 0 up to `count`. */
  first(count: number): { values: Text[]; positions: Int32Array } {
    const positions = new Int32Array(count);
    positions.set(this.codes.subarray(0, count));
    return { values: [...this.distinct], positions };
  }

  /** The distinct texts, and which of them is at each of some places. */
  coded(places: Int32Array): { values: Text[]; positions: Int32Array } {
    const { codes } = this;
    const positions = new Int32Array(places.length);
    for (let i = 0; i < places.length; i++)
      if (places[i] < codes.length) positions[i] = codes[places[i]];
    return { values: [...this.distinct], positions };
  }

  /** What the texts at some places stand for. `valueOf` is asked once about each text. */
  pick<T>(places: Int32Array, valueOf: (text: Text) => T): T[] {
    const { values, positions } = this.coded(places);
    return pickItems(values.map(valueOf), positions);
  }

  texts(places: Int32Array): Text[] {
    return this.pick(places, (text) => text);
  }
}
