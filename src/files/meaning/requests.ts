import { InputError } from '../../engine/input-error.js';
import { otherCalendar } from '../cells/calendars.js';
import type { WeekNumbers } from '../cells/periods.js';
import { keyOf } from '../cells/text.js';
import { columnsNamed } from '../columns/assign.js';
import { codeOf } from '../columns/column.js';
import type { Column } from '../columns/column.js';
import { settingName } from '../settings.js';
import type { Table } from '../table.js';

/** To read a file without a column that a mapping names would be to guess what was meant. */
function checkHeaders(table: Table): void {
  const { settings, columns, name } = table;
  const { columns: roles = {}, values, only, except } = settings.mapping ?? {};
  const filtered = Object.keys({ ...only, ...except });
  for (const header of new Set([...Object.keys({ ...roles, ...values }), ...filtered])) {
    if (columnsNamed(columns, header).length > 0) continue;
    const absence = `names ${JSON.stringify(header)}, which is not a column`;
    const isSpare = roles[header] === 'ignore' || settings.optionalHeaders?.includes(header);
    if (isSpare && !filtered.includes(header)) table.notes.add(`The mapping ${absence} here.`);
    else {
      const isFlag = ['covariate', 'after'].includes(roles[header]) && settings.commandLine;
      const asker = isFlag
        ? `--${roles[header]}, or the mapping,`
        : `The ${settingName('mapping', settings)}`;
      throw new InputError(
        `${asker} ${absence} of ${name.replace(/^The/, 'the')}. Mend its spelling, or take it out.`,
      );
    }
  }
}

function checkSheet({ name, header, settings }: Table): void {
  if (settings.sheet === undefined || settings.sheetIsShared || header.grid.kind === 'sheet')
    return;
  throw new InputError(
    `${name} is not a workbook, and so has no sheet ${JSON.stringify(settings.sheet)}. Leave that setting out.`,
  );
}

function filterOf({ columns, settings }: Table): Table['filter'] {
  const { only = {}, except = {} } = settings.mapping ?? {};
  const tests = [only, except].flatMap((lists) =>
    Object.entries(lists).map(([header, values]) => ({
      column: columnsNamed(columns, header)[0],
      codes: new Set(values.map(codeOf)),
      keeps: lists === only,
    })),
  );
  if (tests.length === 0) return undefined;
  return (cells) => {
    const failed = tests.find(
      ({ column, codes, keeps }) => codes.has(codeOf(cells[column.position] ?? '')) !== keeps,
    );
    return failed && `the mapping filters by ${JSON.stringify(failed.column.header)}`;
  };
}

function weekNumbersNamedBy({ header }: Column): WeekNumbers | undefined {
  if (/^(?:epi|mmwr|cdc)/.test(keyOf(header))) return 'epidemiological';
  return keyOf(header).startsWith('iso') ? 'iso' : undefined;
}

/** Obeys the settings and the mapping, or refuses them, and recalls what earlier files showed. */
export function obeyRequests(table: Table): void {
  const { settings, columns, header } = table;
  checkSheet(table);
  checkHeaders(table);
  table.filter = filterOf(table);
  const remembered = new Map(
    settings.earlier?.columns.map((column) => [keyOf(column.header), column]),
  );
  for (const column of columns) {
    column.remembered = remembered.get(keyOf(column.header));
    column.dateOrder = settings.dateOrder;
    // Workbooks and JSON hold numbers as numbers, whatever their maker's language.
    column.decimal = header.grid.kind === 'text' ? settings.decimal : undefined;
    column.calendarName =
      settings.calendar ?? (header.grid.kind === 'json' ? undefined : column.remembered?.calendar);
    column.calendar = otherCalendar(column.calendarName, settings.now);
    column.weekNumbers =
      settings.weekNumbers ??
      weekNumbersNamedBy(column) ??
      (header.grid.kind === 'json' ? 'iso' : column.remembered?.weekNumbers);
  }
}
