import { InputError } from '../../engine/input-error.js';
import { settingName } from '../settings.js';
import type { ReadSettings } from '../settings.js';

/** Summer time moves a clock by this many minutes. */
const SUMMER_TIME = 60;

export function askForZone(cause: string, settings: ReadSettings): InputError {
  const setting = `${settings.commandLine ? '' : "the program's "}${settingName('timeZone', settings)}`;
  return new InputError(`${cause} Set ${setting}, such as Asia/Kolkata.`);
}

/**
 * Where no zone is set, the offsets of a program's times must all be those of one clock. UTC is
 * what a server writes wherever the program is, and so goes with no other.
 */
export function checkOffsets(name: string, given: readonly number[], settings: ReadSettings): void {
  const offsets = [...new Set(given)];
  if (settings.timeZone !== undefined || offsets.length < 2) return;
  if (!offsets.includes(0) && Math.max(...offsets) - Math.min(...offsets) <= SUMMER_TIME) return;
  throw askForZone(
    `${name} has times in a zone that differs from that of other rows or logs, so it is not known when the program's weeks begin.`,
    settings,
  );
}
