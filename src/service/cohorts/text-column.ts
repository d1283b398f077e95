import { pickItems } from '../../engine/cohort/people.js';

/** A text for each of millions of people, who mostly share a few. Each is held once. */
export class TextColumn<Text extends string | null> {
  private readonly codeOf: Map<Text, number>;
  private codes = new Int32Array(0);

  /** `blank` is what everyone has until they are given something else. */
  constructor(private readonly blank: Text) {
    this.codeOf = new Map([[blank, 0]]);
  }

  set(position: number, text: Text): void {
    if (text === this.blank) return;
    if (position >= this.codes.length) {
      const longer = new Int32Array(2 * (position + 1));
      longer.set(this.codes);
      this.codes = longer;
    }
    let code = this.codeOf.get(text);
    if (code === undefined) this.codeOf.set(text, (code = this.codeOf.size));
    this.codes[position] = code;
  }

  /** What the texts at some positions stand for. `valueOf` is asked once about each text. */
  pick<T>(positions: Int32Array, valueOf: (text: Text) => T): T[] {
    const { codes } = this;
    const chosen = positions.map((position) => (position < codes.length ? codes[position] : 0));
    return pickItems([...this.codeOf.keys()].map(valueOf), chosen);
  }

  texts(positions: Int32Array): Text[] {
    return this.pick(positions, (text) => text);
  }
}
