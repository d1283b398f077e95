import { InputError } from '../input-error.js';

export const DEFAULT_DISCOUNT = 0.9;

type Check = readonly [passes: (value: number) => boolean, wanted: string];

const COUNT: Check = [
  (value) => Number.isInteger(value) && value >= 0,
  'a whole number, 0 or more',
];
const CHECKS = {
  budget: [(value) => Number.isFinite(value) && value >= 0, 'a number, 0 or more'],
  discount: [(value) => value > 0 && value < 1, 'a number above 0 and below 1'],
  explore: [(value) => value >= 0 && value <= 1, 'a share from 0 to 1'],
  seed: [Number.isSafeInteger, 'a whole number'],
  period: [Number.isSafeInteger, 'a whole number'],
  cooldown: COUNT,
  warmUp: COUNT,
  seenWithin: COUNT,
} satisfies Record<string, Check>;

export type Setting = keyof typeof CHECKS;

/** What a setting should have been, or undefined if it is fine. */
export function wantedOf(setting: Setting, value: number): string | undefined {
  const [passes, wanted] = CHECKS[setting];
  return passes(value) ? undefined : wanted;
}

export function checkSettings(settings: Partial<Record<Setting, unknown>>): void {
  for (const setting of Object.keys(CHECKS) as Setting[]) {
    const value = settings[setting];
    if (value === undefined) continue;
    const wanted = wantedOf(setting, typeof value === 'number' ? value : NaN);
    if (wanted) throw new InputError(`The setting "${setting}" must be ${wanted}.`);
  }
}
