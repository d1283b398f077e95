import { InputError } from '../engine/input-error.js';
import { JsonLimits } from './json-limits.js';
import type { ByteSource } from './source.js';
import { openContent } from './tables/bytes.js';
import { DecodedText, UNREADABLE } from './tables/encodings.js';

/** Reads a JSON file in any encoding that an editor may have saved it in. */
export async function readJson(source: ByteSource): Promise<unknown> {
  const limits = new JsonLimits(source);
  const decoded = new DecodedText(await openContent(source));
  let text = '';
  for await (const piece of decoded.pieces()) {
    limits.count(piece);
    text += piece;
  }
  if (text.includes(UNREADABLE)) {
    throw new InputError(
      `${source.name} has a character that cannot be read as ${decoded.encoding}. Save it as UTF-8.`,
    );
  }
  text = text.trim();
  if (text === '') throw new InputError(`${source.name} is empty. Fill it with JSON.`);
  try {
    return JSON.parse(text);
  } catch (error) {
    const cause = error instanceof Error ? error.message.replace(/\s+/g, ' ') : '';
    throw new InputError(`${source.name} is not JSON (${cause}). Check its commas and brackets.`);
  }
}
