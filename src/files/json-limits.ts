import { InputError } from '../engine/input-error.js';
import { formatBytes, formatCount, LIMITS } from './limits.js';
import type { ByteSource } from './source.js';

/**
 * Holds JSON to the limits as it is read. Parsing comes too late for that: three characters can make
 * an object, and whatever walks a deep one overflows the stack.
 */
export class JsonLimits {
  private readonly name: string;
  private length = 0;
  private values = 0;
  private depth = 0;
  private inString = false;
  private isEscaped = false;

  constructor({ name, size = 0 }: ByteSource) {
    this.name = name;
    this.checkLength(size);
  }

  count(piece: string): void {
    this.checkLength((this.length += piece.length));
    for (let at = 0; at < piece.length; at++) {
      const character = piece[at];
      if (this.isEscaped) this.isEscaped = false;
      else if (character === '"') this.inString = !this.inString;
      else if (this.inString) this.isEscaped = character === '\\';
      else if (character === ',') this.values++;
      else if (character === '[' || character === '{') this.open();
      else if (character === ']' || character === '}') this.depth--;
    }
    if (this.values > LIMITS.jsonValues) {
      throw this.pastLimit(`holds over ${formatCount(LIMITS.jsonValues)} values`);
    }
  }

  private open(): void {
    this.values++;
    if (++this.depth > LIMITS.jsonDepth) {
      throw this.pastLimit(`is nested over ${LIMITS.jsonDepth} deep`);
    }
  }

  private checkLength(length: number): void {
    if (length > LIMITS.jsonBytes) throw this.pastLimit(`is over ${formatBytes(LIMITS.jsonBytes)}`);
  }

  private pastLimit(what: string): InputError {
    return new InputError(
      `${this.name} ${what}, the limit for JSON and saved models. Check that it is the right file.`,
    );
  }
}
