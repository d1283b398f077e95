import { formatCount, LIMITS } from '../../../files/limits.js';
import { LONGEST_LIST } from './fields.js';
import { invalid } from './problem.js';

const DEEPEST = 8;
const LONGEST_KEY = 1_000;
/** A full batch has three for each row, and a mapping has one for each code. */
const MOST_NESTED = 10_000;
/** A full batch whose rows have 200 features each. */
const MOST_KEY_PAIRS = LONGEST_LIST * 210 ** 2;
/** PostgreSQL stores neither a NUL nor half of a surrogate pair. */
const UNSTORABLE = /[\0\p{Surrogate}]/u;

export const pathTo = (parent: string, key: string): string => (parent ? `${parent}.${key}` : key);

/**
 * Refuses, in one pass, input that no route could take. It must come before class-transformer,
 * which recurses without limit and compares each key of an object with every other.
 */
export function checkShape(input: unknown, name: string): void {
  let [nested, keyPairs] = [0, 0];

  function check(value: unknown, path: string, depth: number): void {
    if (typeof value === 'string' && UNSTORABLE.test(value)) {
      throw invalid(path, 'holds a character that is not text');
    }
    if (typeof value !== 'object' || value === null) return;
    if (depth > DEEPEST) throw invalid(path, 'is nested too deeply');
    if (Array.isArray(value) && value.length > LONGEST_LIST) {
      throw invalid(path, `must be a list of at most ${LONGEST_LIST}`);
    }
    const keys = Object.keys(value);
    if (keys.length > LIMITS.columns) {
      throw invalid(path || name, `has over ${formatCount(LIMITS.columns)} fields`);
    }
    if (!Array.isArray(value)) keyPairs += keys.length ** 2;
    if (++nested > MOST_NESTED || keyPairs > MOST_KEY_PAIRS) {
      throw invalid(name, 'holds too many values. Send fewer at a time');
    }
    for (const key of keys) {
      // The transformer would drop a name such as "constructor" without a word.
      if (key.length > LONGEST_KEY || key in Object.prototype || UNSTORABLE.test(key)) {
        throw invalid(pathTo(path, key), 'is not a known field');
      }
      check((value as Record<string, unknown>)[key], pathTo(path, key), depth + 1);
    }
  }

  check(input, typeof input === 'object' ? '' : name, 0);
}
