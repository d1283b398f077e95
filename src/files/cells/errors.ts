import { InputError } from '../../engine/input-error.js';

/**
 * A cell that cannot be read. The message has no subject ("is not a date. Write…"), since only
 * the reader knows whether the cell's text is safe to quote.
 */
export class CellError extends Error {}

const AMBIGUITIES = {
  dateOrder: 'could be day-first or month-first. Write it like 2026-03-05.',
  decimal: 'could hold a decimal or a thousands mark. Write it without thousands marks.',
  weekNumbers: 'could be an ISO week or an epidemiological one. Write a date in the week.',
};

/** A cell that reads in two ways, until the rest of its column or a setting decides. */
export class Ambiguity extends CellError {
  constructor(readonly setting: keyof typeof AMBIGUITIES) {
    super(AMBIGUITIES[setting]);
  }
}

/** Reads a flag's value with a cell's parser. */
export function parseSetting<T>(name: string, text: string, parse: (text: string) => T | null): T {
  try {
    const value = parse(text);
    if (value === null) throw new CellError('is blank. Give it a value.');
    return value;
  } catch (error) {
    if (!(error instanceof CellError)) throw error;
    throw new InputError(`${name} ${JSON.stringify(text)} ${error.message}`);
  }
}
