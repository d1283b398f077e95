import type { Feature } from '../engine/cohort/people.js';
import type { DateOrder } from './cells/dates.js';
import type { DecimalMark } from './cells/numbers.js';
import type { Kind, Role } from './columns/roles.js';
import type { BadRow } from './report.js';

/** What settles a file that could be read in two ways. Most files need none of it. */
export interface FormatSettings {
  readonly dateOrder?: DateOrder;
  readonly decimal?: DecimalMark;
  readonly encoding?: string;
  readonly sheet?: string;
}

/** How to read one system's files. Columns that it does not name are recognised as usual. */
export interface Mapping extends FormatSettings {
  /** By header. */
  readonly columns?: Readonly<Record<string, Role>>;
  /** By header, the text that each of a column's own codes stands for. */
  readonly values?: Readonly<Record<string, Readonly<Record<string, string>>>>;
}

export type Mappings = Partial<Record<Kind, Mapping>>;

export interface FeatureKind {
  readonly name: string;
  readonly kind: Feature['kind'];
}

export interface ReadSettings extends FormatSettings {
  readonly mapping?: Mapping;
  /** An IANA name; UTC by default. */
  readonly timeZone?: string;
  /** From 1 for Monday, the default, to 7 for Sunday. */
  readonly weekStart?: number;
  /** By default, whichever the first row has. */
  readonly periods?: 'integers' | 'weeks';
  readonly stateCount?: number;
  /** Milliseconds since 1970. No state may be later. */
  readonly now?: number;
  /** Two letters, for phones written without a country code. */
  readonly country?: string;
  /** The kinds that a saved model has fixed. */
  readonly featureKinds?: readonly FeatureKind[];
  /** Without it, whoever guesses a phone can work out the id made from it. */
  readonly idSecret?: string;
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
  /** When the log was exported, as a date or a time. A week that had not ended is no state. */
  readonly asOf?: string;
}

/** A setting as its user writes it: `--date-order` or `dateOrder`. */
export function settingName(name: string, { commandLine }: ReadSettings): string {
  return commandLine ? `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}` : name;
}
