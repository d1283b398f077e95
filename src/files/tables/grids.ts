import { InputError } from '../../engine/input-error.js';
import type { ReadSettings } from '../settings.js';
import type { Source } from '../source.js';
import { openContent, startsWith } from './bytes.js';
import { csvGrids } from './csv.js';
import type { Grid } from './grid.js';
import { jsonGrid } from './json.js';

const ZIP = Buffer.from('PK\x03\x04', 'latin1');
const OTHER_FORMATS: readonly (readonly [Buffer, string])[] = [
  [Buffer.from('d0cf11e0', 'hex'), 'an old Excel workbook, or one with a password'],
  [Buffer.from('%PDF'), 'a PDF'],
  [Buffer.from('<!DOCTYPE html'), 'a web page'],
  [Buffer.from('<!doctype html'), 'a web page'],
  [Buffer.from('<html'), 'a web page'],
  [Buffer.from('<?xml'), 'XML'],
];

/** Every grid that a source might be. Its content decides the format; its name is often wrong. */
export async function gridsOf(source: Source, settings: ReadSettings): Promise<Grid[]> {
  if ('objects' in source) return [jsonGrid(source)];
  if ('grid' in source) return [await source.grid(settings)];
  const content = await openContent(source);
  const other = OTHER_FORMATS.find(([start]) => startsWith(content.head, start))?.[1];
  if (other) throw new InputError(`${source.name} is ${other}. Save it as CSV or plain xlsx.`);
  if (!startsWith(content.head, ZIP)) return csvGrids(content, settings);
  const { sheetGrids } = await import('./xlsx/grids.js');
  return sheetGrids(content, settings);
}
