import { InputError } from '../../../engine/input-error.js';
import { settingName } from '../../settings.js';
import type { ReadSettings } from '../../settings.js';
import type { Content } from '../bytes.js';
import { heldGrid } from '../grid.js';
import type { ColumnWarning, Grid, HeldRows } from '../grid.js';
import { listOfSheets, sheetCalled } from '../sheets.js';
import { Archive } from './archive.js';
import type { Cells } from './cells.js';
import { showClocksAsTyped } from './clocks.js';
import { headingsOf, spreadMerged } from './merged-cells.js';
import { unswapDates } from './swapped-dates.js';
import { readWorkbook } from './workbook.js';
import { readWorksheet } from './worksheet.js';
import type { Worksheet } from './worksheet.js';

const NO_RESULT = {
  text: 'has formulas whose results were not saved, and which look blank. Open the workbook and save it again.',
  needsAnswer: true,
};

/** Undoes what a spreadsheet does to the values typed into it, and warns where that is due. */
function mendColumns(
  { cells, special, lastWithNoResult }: Worksheet,
  header: number,
): ColumnWarning[] {
  const top = header + 1;
  return [...special].flatMap((position) => {
    showClocksAsTyped(cells, position);
    const swap = unswapDates({
      length: cells.height - top,
      text: (at) => cells.text(top + at, position),
      isDate: (at) => cells.kind(top + at, position) === 'date',
      rewrite: (at, text) => {
        cells.rewrite(top + at, position, text);
      },
    });
    const hasNoResult = (lastWithNoResult.get(position) ?? -1) > header;
    return [swap, hasNoResult && NO_RESULT].flatMap((one) => (one ? { position, ...one } : []));
  });
}

/** A history with a column for each week has its dates along the header. */
function mendHeader({ cells, special }: Worksheet, header: number): ColumnWarning[] {
  const isDate = (column: number): boolean => cells.kind(header, column) === 'date';
  const positions = [...special].filter(isDate);
  const found = unswapDates({
    length: cells.width,
    text: (column) => cells.text(header, column),
    isDate,
    rewrite: (column, text) => {
      cells.rewrite(header, column, text);
    },
  });
  return found
    ? [{ ...found, position: positions[0], text: `is in a header that ${found.text}` }]
    : [];
}

function rowsOf(cells: Cells): HeldRows {
  return {
    first: 1,
    count: cells.height,
    width: cells.width,
    at: (row) => cells.row(row),
    isEmpty: (row) => cells.filledIn(row) === 0,
  };
}

function gridOf(name: string, sheet: Worksheet, archive: Archive): Grid {
  const headings = headingsOf(sheet);
  const warnings = [
    ...mendHeader(sheet, headings.bottom),
    ...mendColumns(sheet, headings.top),
    ...spreadMerged(sheet, headings, archive),
  ];
  const format = `xlsx, sheet ${JSON.stringify(name)}`;
  return { ...heldGrid('sheet', name, format, rowsOf(sheet.cells)), warnings };
}

async function readGrids(content: Content, settings: ReadSettings): Promise<Grid[]> {
  const archive = await Archive.open(content);
  const workbook = await readWorkbook(archive);
  const visible = workbook.sheets.filter(({ hidden }) => !hidden);
  const hidden = workbook.sheets.filter(({ hidden }) => hidden);
  const asked =
    settings.sheet === undefined
      ? undefined
      : sheetCalled(settings.sheet, [...visible, ...hidden], ({ name }) => name);

  const grids: Grid[] = [];
  for (const { name, path } of asked ? [asked] : visible) {
    grids.push(gridOf(name, await readWorksheet(archive, workbook, path), archive));
  }
  if (!asked && hidden.length > 0 && grids.every(({ head }) => head.cells.length === 0)) {
    throw new InputError(
      `${content.name} has no cells but on hidden sheets: ${listOfSheets(hidden.map(({ name }) => name))}. Show one, or choose it with ${settingName('sheet', settings)}.`,
    );
  }
  return grids;
}

/** The sheet that was asked for, hidden or not. Failing that, every visible sheet. */
export async function sheetGrids(content: Content, settings: ReadSettings): Promise<Grid[]> {
  try {
    return await readGrids(content, settings);
  } catch (cause) {
    if (cause instanceof InputError) throw cause;
    throw new InputError(`${content.name} is damaged or cut short. Open it and save it again.`);
  }
}
