import { InvalidArgumentError, Option } from 'commander';
import { DEFAULT_DISCOUNT, wantedOf } from '../engine/workflows/settings.js';
import type { Setting } from '../engine/workflows/settings.js';

const DECIMAL = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i;

/** Stricter than `Number`, which reads "" as 0 and "0x10" as 16. */
export function numberIn(text: string): number {
  return DECIMAL.test(text.trim()) ? Number(text) : NaN;
}

/** A flag for one of the engine's settings, held to the engine's own rule. */
export function settingFlag(flags: string, setting: Setting, description: string): Option {
  return new Option(flags, description).argParser((text) => {
    const wanted = wantedOf(setting, numberIn(text));
    if (wanted) throw new InvalidArgumentError(`Give ${wanted}.`);
    return Number(text);
  });
}

export function budgetFlag(description = 'how many people can be called in a period'): Option {
  return new Option('--budget <calls>', description).makeOptionMandatory().argParser((text) => {
    const calls = numberIn(text);
    if (Number.isSafeInteger(calls) && calls > 0) return calls;
    throw new InvalidArgumentError('Give a whole number of calls, 1 or more.');
  });
}

export function discountFlag(): Option {
  const description = `how much next period counts against this one (default: ${DEFAULT_DISCOUNT})`;
  return settingFlag('--discount <factor>', 'discount', description);
}

export function seedFlag(): Option {
  return settingFlag('--seed <integer>', 'seed', 'fixes every random choice').default(0);
}

/** Gathers a repeated `name=value` flag. */
export function collectPair(
  text: string,
  pairs: Record<string, string> = {},
): Record<string, string> {
  const at = text.indexOf('=');
  if (at < 1) throw new InvalidArgumentError('Write it as name=value, such as epochs=50.');
  return { ...pairs, [text.slice(0, at)]: text.slice(at + 1) };
}

/** For a flag that may be repeated. */
export const collect = (value: string, values: string[] = []): string[] => [...values, value];
