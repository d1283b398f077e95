import { strToU8, zipSync } from 'fflate';

const MAIN = 'http://schemas.openxmlformats.org/spreadsheetml/2006/main';
const LINKS = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';
const PACKAGE_LINKS = 'http://schemas.openxmlformats.org/package/2006/relationships';

/** Text, a number, a number in the format with that id, or the XML inside a cell of that type. */
export type Cell =
  | string
  | number
  | { readonly value: number; readonly format: number }
  | { readonly type: string; readonly xml: string };

export interface MadeSheet {
  readonly name?: string;
  /** A sheet without them is a chart sheet. */
  readonly rows?: readonly (readonly Cell[])[];
  readonly merged?: readonly string[];
  readonly state?: 'hidden' | 'veryHidden';
}

interface Options {
  readonly date1904?: string;
  /** The workbook's own formats, by id. */
  readonly formats?: Readonly<Record<number, string>>;
  /** Changes each XML part before it is packed. */
  readonly edit?: (xml: string) => string;
}

/** The cell formats of every made workbook: the one at each position has that id. */
const FORMAT_IDS = Array.from({ length: 170 }, (_, id) => id);

function cellXml(cell: Cell, address: string): string {
  if (cell === '') return `<c r="${address}"/>`;
  if (typeof cell === 'number') return cellXml({ value: cell, format: 0 }, address);
  if (typeof cell === 'string') {
    return cellXml({ type: 'inlineStr', xml: `<is><t>${cell}</t></is>` }, address);
  }
  if ('xml' in cell) return `<c r="${address}" t="${cell.type}">${cell.xml}</c>`;
  return `<c r="${address}" s="${cell.format}"><v>${cell.value}</v></c>`;
}

function sheetXml({ rows, merged = [] }: MadeSheet): string {
  if (!rows) return `<chartsheet xmlns="${MAIN}"><sheetViews/></chartsheet>`;
  const data = rows.map((cells, row) => {
    const xml = cells.map((cell, at) => cellXml(cell, `${String.fromCharCode(65 + at)}${row + 1}`));
    return `<row r="${row + 1}">${xml.join('')}</row>`;
  });
  const ranges = merged.map((range) => `<mergeCell ref="${range}"/>`);
  return `<worksheet xmlns="${MAIN}"><sheetData>${data.join('')}</sheetData><mergeCells>${ranges.join('')}</mergeCells></worksheet>`;
}

function linksXml(links: readonly (readonly [type: string, target: string])[]): string {
  const each = links.map(
    ([type, target], at) =>
      `<Relationship Id="r${at}" Type="${LINKS}/${type}" Target="${target}"/>`,
  );
  return `<Relationships xmlns="${PACKAGE_LINKS}">${each.join('')}</Relationships>`;
}

/** An xlsx file written part by part, since no library writes it in all the ways that programs do. */
export function madeWorkbook(sheets: readonly MadeSheet[], options: Options = {}): Buffer {
  const { date1904 = 'false', formats = {}, edit = String } = options;
  const links = sheets.map(({ rows }, at) => {
    const type = rows ? 'worksheet' : 'chartsheet';
    return [type, `${type}s/sheet${at + 1}.xml`] as const;
  });
  const entries = sheets.map(
    ({ name = 'Sheet1', state = 'visible' }, at) =>
      `<sheet name="${name}" sheetId="${at + 1}" state="${state}" r:id="r${at}"/>`,
  );
  const own = Object.entries(formats).map(
    ([id, code]) => `<numFmt numFmtId="${id}" formatCode="${code.replaceAll('"', '&quot;')}"/>`,
  );
  const styles = FORMAT_IDS.map((id) => `<xf numFmtId="${id}"/>`);
  const parts = {
    '_rels/.rels': linksXml([['officeDocument', 'xl/workbook.xml']]),
    'xl/_rels/workbook.xml.rels': linksXml([...links, ['styles', 'styles.xml']]),
    'xl/workbook.xml': `<workbook xmlns="${MAIN}" xmlns:r="${LINKS}"><workbookPr date1904="${date1904}"/><sheets>${entries.join('')}</sheets></workbook>`,
    'xl/styles.xml': `<styleSheet xmlns="${MAIN}"><numFmts>${own.join('')}</numFmts><cellXfs>${styles.join('')}</cellXfs></styleSheet>`,
    ...Object.fromEntries(sheets.map((sheet, at) => [`xl/${links[at][1]}`, sheetXml(sheet)])),
  };
  const packed = Object.entries(parts).map(([path, xml]) => [path, strToU8(edit(xml))] as const);
  return Buffer.from(zipSync(Object.fromEntries(packed)));
}
