import { remembering } from './cells/remembering.js';

const PAGE_TEXTS = 1_024;
/** Short, and with a byte for each character, as most texts are. */
const PLAIN = /^[^\u0100-\uffff]{0,63}$/;
const MOST_IN_16_BITS = 2 ** 16 - 1;

/** Texts end to end, and where each starts. */
interface Joined<Whole> {
  readonly whole: Whole;
  readonly starts: Uint16Array | Uint32Array;
}

/**
 * Plain texts are kept as bytes. The others stay in a string, as one wide character would double
 * the size of all, and as a long text that many cells share must not be copied for each. A text has
 * its position in both, and is empty in one.
 */
interface Page {
  readonly plain: Joined<Buffer>;
  readonly others?: Joined<string>;
}

function joined(texts: readonly string[]): Joined<string> {
  const whole = texts.join('');
  const starts = new (whole.length > MOST_IN_16_BITS ? Uint32Array : Uint16Array)(texts.length + 1);
  texts.forEach((text, at) => (starts[at + 1] = starts[at] + text.length));
  return { whole, starts };
}

function pageOf(texts: readonly string[]): Page {
  const others = texts.map((text) => (PLAIN.test(text) ? '' : text));
  const { whole, starts } = joined(texts.map((text, at) => (others[at] ? '' : text)));
  return {
    plain: { whole: Buffer.from(whole, 'latin1'), starts },
    others: others.some(Boolean) ? joined(others) : undefined,
  };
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
    if (!page) return this.loose[at];
    const { plain, others } = page;
    const other = others?.whole.slice(others.starts[at], others.starts[at + 1]) ?? '';
    return other || plain.whole.toString('latin1', plain.starts[at], plain.starts[at + 1]);
  }
}
