import { remembering } from './cells/remembering.js';

const PAGE_TEXTS = 4_096;
const BEYOND_LATIN_1 = /[\u0100-\uffff]/;

interface Page {
  readonly joined: string;
  /** Where each text ends. */
  readonly ends: Uint32Array;
}

function pageOf(texts: readonly string[]): Page {
  const ends = new Uint32Array(texts.length);
  texts.reduce((end, text, at) => (ends[at] = end + text.length), 0);
  const joined = texts.join('');
  // One wide character in a block of a file doubles the size of every text that is cut from it.
  const isNarrow = !BEYOND_LATIN_1.test(joined);
  return { ends, joined: isNarrow ? Buffer.from(joined, 'latin1').toString('latin1') : joined };
}

/** Millions of texts, joined end to end. As strings of their own they would take several times the room. */
export class PackedTexts {
  private readonly pages: Page[] = [];
  private loose: string[] = [];

  get count(): number {
    return this.pages.length * PAGE_TEXTS + this.loose.length;
  }

  /** Returns the text's position. */
  add(text: string): number {
    if (this.loose.length === PAGE_TEXTS) {
      this.pages.push(pageOf(this.loose));
      this.loose = [];
    }
    this.loose.push(text);
    return this.count - 1;
  }

  /** As `add`, but a text that was added in this way lately keeps its position. */
  readonly share = remembering((text: string) => this.add(text));

  at(position: number): string {
    const page = this.pages.at(Math.floor(position / PAGE_TEXTS));
    const at = position % PAGE_TEXTS;
    return page ? page.joined.slice(at && page.ends[at - 1], page.ends[at]) : this.loose[at];
  }
}
