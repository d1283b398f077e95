import { phoneKey } from '../../files/cells/phones.js';
import { tidy } from '../../files/cells/text.js';
import type { Role } from '../../files/columns/roles.js';
import { phoneIn } from '../../files/meaning/phone-ids.js';
import { opaqueId } from '../../files/opaque-ids.js';
import { looseId } from '../../files/roster.js';
import type { Program } from '../programs/program.entity.js';

/** Whether a cell that holds an id could hardly mean anything else, as "12" or "F" could. */
export function isTelling(id: string): boolean {
  return id.length >= 6 || (/\p{L}/u.test(id) && /\p{N}/u.test(id));
}

/** A row of a file, seen for whom it is about. */
export class KeyedRow {
  /** Whether its cells are under their headers. With one too many or too few, they may have moved. */
  readonly isInPlace: boolean;

  /** `roles` are those of the file's columns, in order, as far as they are known. */
  constructor(
    readonly cells: readonly string[],
    private readonly roles: readonly Role[],
  ) {
    const spills = cells.slice(roles.length).some((cell) => cell.trim() !== '');
    this.isInPlace = this.hasKey && cells.length >= roles.length && !spills;
  }

  /** Whether any column is known to say whom a row is about. */
  get hasKey(): boolean {
    return this.has('id', 'phone', 'from');
  }

  has(...wanted: Role[]): boolean {
    return wanted.some((role) => this.roles.includes(role));
  }

  /** Its filled cells in the columns of some roles. */
  under(...wanted: Role[]): string[] {
    return this.cells
      .filter((_, position) => wanted.includes(this.roles[position]))
      .map(tidy)
      .filter((cell) => cell !== '');
  }

  /** The id under its header, and any that may have moved. */
  possibleIds(): string[] {
    return [...this.under('id'), ...(this.isInPlace ? [] : this.cells.map(tidy).filter(isTelling))];
  }

  /** The cells that may hold a phone. */
  phoneCells(): readonly string[] {
    return this.isInPlace ? this.under('id', 'phone', 'from') : this.cells;
  }
}

/** The id that a register with no id column gives to the owner of a phone. */
export function idByPhone({ secret, settings }: Program, cell: string): string | undefined {
  const phone = phoneIn(cell, settings.country ?? undefined);
  return phone === null ? undefined : opaqueId(secret, phoneKey(phone));
}

/** Whether a row is that of someone erased, of whom only the id can still be recognised. */
export function isOfErased(
  row: KeyedRow,
  program: Program,
  isErased: (id: string) => boolean,
): boolean {
  const byPhone = row.has('id') ? [] : row.phoneCells().flatMap((c) => idByPhone(program, c) ?? []);
  return [...row.possibleIds(), ...byPhone].some((id) => isErased(id) || isErased(looseId(id)));
}
