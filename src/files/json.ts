import { InputError } from '../engine/input-error.js';
import { formatBytes, LIMITS } from './limits.js';
import type { ByteSource } from './source.js';
import { openContent } from './tables/bytes.js';
import { decoderFor } from './tables/encodings.js';

/** Reads a JSON file in any encoding that an editor may have saved it in. */
export async function readJson(source: ByteSource): Promise<unknown> {
  const content = await openContent(source);
  const decoder = decoderFor(content.head);
  let text = '';
  for await (const block of content.blocks()) {
    text += decoder.write(block);
    if (text.length > LIMITS.jsonBytes) {
      throw new InputError(`${source.name} is over ${formatBytes(LIMITS.jsonBytes)}. Split it.`);
    }
  }
  text = (text + decoder.end()).trim();
  if (text === '') throw new InputError(`${source.name} is empty. Fill it with JSON.`);
  try {
    return JSON.parse(text);
  } catch (error) {
    const cause = error instanceof Error ? error.message.replace(/\s+/g, ' ') : '';
    throw new InputError(`${source.name} is not JSON (${cause}). Check its commas and brackets.`);
  }
}
