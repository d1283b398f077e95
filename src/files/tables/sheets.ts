import { InputError } from '../../engine/input-error.js';
import { keyOf } from '../cells/text.js';
import { settingName } from '../settings.js';
import type { ReadSettings } from '../settings.js';
import type { Grid } from './grid.js';

/** The one with just that name, or else the first that differs only in case or punctuation. */
export function sheetCalled<T>(
  name: string,
  sheets: readonly T[],
  nameOf: (sheet: T) => string,
): T | undefined {
  return (
    sheets.find((sheet) => nameOf(sheet) === name) ??
    sheets.find((sheet) => keyOf(nameOf(sheet)) === keyOf(name))
  );
}

export function listOfSheets(names: readonly string[]): string {
  return names.map((name) => JSON.stringify(name)).join(', ');
}

/**
 * The header of the sheet to read, among those of the sheets that are not empty. A sheet that was
 * asked for is chosen even if it lacks a column. Undefined if none was asked for and none fits.
 */
export function chooseSheet<H extends { grid: Grid; missing?: unknown }>(
  name: string,
  grids: readonly Grid[],
  headers: readonly H[],
  kind: string,
  settings: ReadSettings,
): H | undefined {
  const setting = settingName('sheet', settings);
  const labelOf = ({ grid }: H): string => grid.label;

  if (settings.sheet !== undefined) {
    const asked = sheetCalled(settings.sheet, grids, ({ label }) => label);
    const header = headers.find(({ grid }) => grid === asked);
    if (header) return header;
    const quoted = JSON.stringify(settings.sheet);
    if (asked) {
      throw new InputError(
        `${name} has nothing on sheet ${quoted}. Choose another with ${setting}.`,
      );
    }
    if (headers.length === 0 || (settings.sheetIsShared && headers.length === 1)) {
      return headers.at(0);
    }
    const sheets = listOfSheets(grids.map(({ label }) => label));
    throw new InputError(
      `${name} has no sheet ${quoted}, only ${sheets}. Choose one with ${setting}.`,
    );
  }

  const fitting = headers.filter(({ missing }) => !missing);
  if (fitting.length === 1) return fitting[0];
  const named = sheetCalled(kind, fitting.length > 0 ? fitting : headers, labelOf);
  if (named || fitting.length === 0) return named;
  throw new InputError(
    `${name} has several sheets that could hold the ${kind}: ${listOfSheets(fitting.map(labelOf))}. Choose one with ${setting}.`,
  );
}
