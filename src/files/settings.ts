import type { Feature, Status } from '../engine/cohort/people.js';
import type { CalendarName } from './cells/calendars.js';
import type { DateOrder } from './cells/dates.js';
import type { DecimalMark } from './cells/numbers.js';
import type { WeekNumbers } from './cells/periods.js';
import type { Kind, Role } from './columns/roles.js';
import type { BadRow } from './report.js';

/** The ways of writing that a program remembers for each of its columns. */
export interface Style {
  readonly dateOrder?: DateOrder;
  readonly decimal?: DecimalMark;
  readonly calendar?: CalendarName;
  readonly weekNumbers?: WeekNumbers;
}

/** What settles a file that could be read in two ways. Most files need none of it. */
export interface FormatSettings extends Style {
  readonly encoding?: string;
  readonly sheet?: string;
}

/** Those of some settings that are about a file's format. */
export function formatOf(settings: FormatSettings): FormatSettings {
  const { dateOrder, decimal, calendar, weekNumbers, encoding, sheet } = settings;
  const given = Object.entries({ dateOrder, decimal, calendar, weekNumbers, encoding, sheet });
  return Object.fromEntries(given.filter(([, value]) => value !== undefined));
}

/** How to read one system's files. Columns that it does not name are recognised as usual. */
export interface Mapping extends FormatSettings {
  /** By header. */
  readonly columns?: Readonly<Record<string, Role>>;
  /** By header, the text that each of a column's own codes stands for. */
  readonly values?: Readonly<Record<string, Readonly<Record<string, string>>>>;
  /** By header, values of which a row must have one to be read, and values that it must not have. */
  readonly only?: Readonly<Record<string, readonly string[]>>;
  readonly except?: Readonly<Record<string, readonly string[]>>;
  /** Makes a listening log a log of events. A week's state is how many of these its total reaches. */
  readonly eventThresholds?: readonly number[];
  /** The ids of people who were looked into, and whom no doubt about this file holds. */
  readonly released?: readonly string[];
}

export type Mappings = Partial<Record<Kind, Mapping>>;

export interface FeatureKind {
  readonly name: string;
  readonly kind: Feature['kind'];
}

/**
 * Which cells of a doubtful column mark a person: `all` but those known to be harmless, a `yes` or
 * a past date, a `no`, past `dates` alone, or only `words` that name a stop.
 */
export type Marks = 'all' | 'yes' | 'no' | 'dates' | 'words';

/** What a reading found out about a column, so that a smaller file can be read the same way. */
export interface RememberedColumn extends Style {
  readonly header: string;
  /** Absent if a mapping gave it, or if the column was blank. */
  readonly role?: Role;
  readonly reason?: string;
  /** How many cells the role was judged by. */
  readonly cells: number;
  readonly kind?: Feature['kind'];
  /** The numbers that stand for a blank. */
  readonly blanks?: readonly number[];
  readonly marks?: Marks;
}

/** What a program's earlier files have established. */
export interface Earlier {
  readonly columns: readonly RememberedColumn[];
  /** By period, how many people have a state. */
  readonly observed: ReadonlyMap<number, number>;
  readonly topState: number;
  /** Those that the times of its logs came with, in minutes. */
  readonly offsets?: readonly number[];
}

export const HOLD_CAUSES = ['date', 'code', 'text', 'duplicate', 'bad_row'] as const;

/** A person who is kept off lists until a doubt is settled. */
export interface Hold {
  readonly id: string;
  readonly row: number;
  /** A mapping can settle a `date` or a `code` for everyone. The others take a look at the person. */
  readonly cause: (typeof HOLD_CAUSES)[number];
  /** '' if it is about the whole row. */
  readonly header: string;
  /** The cell, the words around the doubt in a longer one, or the id of the other record. */
  readonly value: string;
  readonly suspected: Status;
}

export interface ReadSettings extends FormatSettings {
  readonly mapping?: Mapping;
  /** An IANA name. Without it, a time's own offset places it. */
  readonly timeZone?: string;
  /** From 1 for Monday, the default, to 7 for Sunday. */
  readonly weekStart?: number;
  /** By default, whichever the first row has. */
  readonly periods?: 'integers' | 'weeks';
  readonly stateCount?: number;
  /** Takes in the cells that would be refused as slips, and the states of a week that is not over. */
  readonly asWritten?: boolean;
  /** One flag or saved mapping names the sheet for several files, of which some may lack it. */
  readonly sheetIsShared?: boolean;
  /** Headers that the mapping may name though the file lacks them, as a program's saved one does. */
  readonly optionalHeaders?: readonly string[];
  readonly earlier?: Earlier;
  /** How many of some ids the program's other files use. It tells which of two columns is the id. */
  readonly countKnown?: (ids: readonly string[]) => Promise<number>;
  /** Whether someone has already looked into a hold, and lifted it. */
  readonly isReleased?: (hold: Hold) => boolean;
  /** Milliseconds since 1970. No state may be later. */
  readonly now?: number;
  /** When the files were exported, as a date or a time. A week that had not ended is no state. */
  readonly asOf?: string;
  /** Two letters, for phones written without a country code. */
  readonly country?: string;
  /** The kinds that a saved model has fixed. */
  readonly featureKinds?: readonly FeatureKind[];
  /**
   * Keys the ids of a register that has only phones. A function is called only for such a one.
   * Without it, each reading gives other ids.
   */
  readonly idSecret?: string | (() => Promise<string>);
  /** Messages for the files' owner name flags, and quote words that might be someone's name. */
  readonly commandLine?: boolean;
  /** Receives each fault of a row that is left out. Without it, the first fault ends the reading. */
  readonly onBadRow?: (bad: BadRow) => void;
}

export const SILENT_WEEKS = ['missing', 'not-engaged'] as const;

export type SilentWeeks = (typeof SILENT_WEEKS)[number];
export const DEFAULT_THRESHOLDS: readonly number[] = [30];

/** How a listening log becomes states. */
export interface ListeningSettings {
  /** Seconds, ascending. A week's state is how many of them its longest call reached. */
  readonly thresholds?: readonly number[];
  /** What a week with no row for a person means; `missing` by default. */
  readonly silentWeeks?: SilentWeeks;
}

/** A setting as its user writes it: `--date-order` or `dateOrder`. */
export function settingName(
  name: string,
  { commandLine }: Pick<ReadSettings, 'commandLine'>,
): string {
  return commandLine ? `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}` : name;
}
