import { InputError } from '../../../engine/input-error.js';
import { settingName } from '../../settings.js';
import type { ReadSettings } from '../../settings.js';
import type { Content } from '../bytes.js';
import { heldGrid } from '../grid.js';
import type { ColumnWarning, Grid } from '../grid.js';
import { listOfSheets, sheetCalled } from '../sheets.js';
import { Archive } from './archive.js';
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
function mendColumns({ rows, special }: Worksheet, header: number): ColumnWarning[] {
  const data = rows.slice(header + 1);
  return [...special].flatMap(([position, kinds]) => {
    showClocksAsTyped(rows, position, kinds);
    const dated = kinds.date.filter((row) => row > header).map((row) => rows[row]);
    const hasNoResult = kinds['formula with no result'].some((row) => row > header);
    const found = [unswapDates(data, dated, position), hasNoResult && NO_RESULT];
    return found.flatMap((one) => (one ? { position, ...one } : []));
  });
}

/** A history with a column for each week has its dates along the header. */
function mendHeader({ rows, special }: Worksheet, header: number): ColumnWarning[] {
  const positions = [...special].flatMap(([at, { date }]) => (date.includes(header) ? at : []));
  if (positions.length === 0) return [];
  const asColumn = rows[header].map((cell) => [cell]);
  const dated = positions.map((position) => asColumn[position]);
  const found = unswapDates(asColumn, dated, 0);
  rows[header] = asColumn.flat();
  return found
    ? [{ ...found, position: positions[0], text: `is in a header that ${found.text}` }]
    : [];
}

function gridOf(name: string, sheet: Worksheet, archive: Archive): Grid {
  const headings = headingsOf(sheet);
  const warnings = [
    ...mendHeader(sheet, headings.bottom),
    ...mendColumns(sheet, headings.top),
    ...spreadMerged(sheet, headings, archive),
  ];
  const format = `xlsx, sheet ${JSON.stringify(name)}`;
  return { ...heldGrid('sheet', name, format, { first: 1, cells: sheet.rows }), warnings };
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
