import { phoneKey, samePhone } from '../../files/cells/phones.js';
import { keyOf, plain, wordsOf } from '../../files/cells/text.js';
import type { Kind } from '../../files/columns/roles.js';
import { phoneIn } from '../../files/meaning/phone-ids.js';
import { sameName } from '../../files/meaning/twins.js';
import { looseId } from '../../files/roster.js';
import { phoneOf } from '../beneficiaries/aliases.js';
import { peopleOf } from '../beneficiaries/current.js';
import type { Person } from '../beneficiaries/current.js';
import { statementsAbout } from '../beneficiaries/statements.js';
import { idByPhone, isTelling } from '../imports/keyed-row.js';
import type { KeyedRow } from '../imports/keyed-row.js';
import { exists, rows, sql } from '../platform/database/sql.js';
import type { Db, Sql } from '../platform/database/sql.js';
import type { Program } from '../programs/program.entity.js';

/** Shorter words of a name, such as initials, say nothing of whose it is. */
const SHORTEST_NAME_WORD = 3;
/** With fewer digits after its zeros, as in 0000000000, a phone is a placeholder. */
const SHORTEST_PHONE = 6;

type Other = Pick<Person, 'id' | 'name' | 'phone'>;

const digitsOf = (text: string): string => plain(text).replace(/\D/g, '');
const distinct = (texts: (string | null)[]): string[] => [
  ...new Set(texts.flatMap((t) => t ?? [])),
];

/** Whether a text has a phrase as whole words, however they are joined or capitalised. */
function mentions(text: string, phrase: string): boolean {
  const wanted = keyOf(phrase);
  if (wanted === '' || !keyOf(text).includes(wanted)) return false;
  const words = wordsOf(text);
  return words.some((_, from) => {
    let joined = '';
    return words.slice(from).some((word) => (joined += word) === wanted);
  });
}

function othersThan({ programId, person }: Person): Sql {
  return sql`FROM ${peopleOf(programId)} b WHERE present AND person <> ${person}`;
}

/** Every id, name and phone that files have given a person, and so a way to tell what is hers. */
export class Identity {
  private readonly id: string;
  /** Those of her phones that nobody else has. */
  private readonly ownPhones: readonly string[];

  private constructor(
    private readonly program: Program,
    readonly person: Person,
    private readonly names: readonly string[],
    private readonly phones: readonly string[],
    /** The people who have one of her phones or names. */
    private readonly others: readonly Other[],
  ) {
    this.id = looseId(person.id);
    this.ownPhones = phones.filter(
      (hers) => !others.some(({ phone }) => phone !== null && samePhone(phone, hers)),
    );
  }

  static async load(db: Db, program: Program, person: Person): Promise<Identity> {
    const said = [person, ...(await statementsAbout(db, program.id, person.person))];
    const names = distinct(said.map(({ name }) => name));
    const phones = distinct([
      phoneOf({ ...person, phone: null }),
      ...said.map((one) => one.phone),
    ]).filter((phone) => phoneKey(phone).length >= SHORTEST_PHONE);
    const others = await rows<Other>(
      db,
      sql`SELECT id, name, phone ${othersThan(person)}
          AND (phone LIKE ANY(${phones.map((phone) => `%${digitsOf(phoneKey(phone))}`)})
            OR lower(name) = ANY(${names.map((name) => name.toLowerCase())}))`,
    );
    return new Identity(program, person, names, phones, others);
  }

  /** A row with another's id is that person's, whatever phone or name the two share. */
  owns(row: KeyedRow, kind: Kind): boolean {
    const ids = row.under('id');
    if (ids.some((id) => this.isId(id) || this.isOwnPhone(id))) return true;
    if (!row.isInPlace && row.cells.some((cell) => this.hasTellingId(cell))) return true;
    const phoneCells = row.phoneCells().filter((cell) => this.hasPhone(cell, this.phones));
    if (!row.has('id') && phoneCells.some((cell) => idByPhone(this.program, cell) === this.id)) {
      return true;
    }

    const name = row.under('name', 'given_name', 'family_name').join(' ');
    if (phoneCells.length === 0) {
      const isKeyless = row.isInPlace && row.phoneCells().length === 0;
      return isKeyless && this.names.some((hers) => this.isOnlyHers(hers, name));
    }
    const given = row.possibleIds().map(looseId);
    if (this.others.some(({ id }) => given.includes(looseId(id)))) return false;
    const isNamed = row.isInPlace
      ? this.names.some((hers) => sameName(hers, name))
      : row.cells.some((cell) => this.names.some((hers) => mentions(cell, hers)));
    // A newcomer may share her phone. A log's ids, unlike a register's, may only number its calls.
    const mayBeNewcomer = kind === 'beneficiaries' && row.isInPlace && ids.length + name.length > 0;
    return isNamed || (!mayBeNewcomer && phoneCells.some((c) => this.hasPhone(c, this.ownPhones)));
  }

  /** In a file whose columns are not known, a cell such as "12" may be her id or anyone's age. */
  mayOwn(row: KeyedRow): boolean {
    return !row.hasKey && row.cells.some((cell) => this.isId(cell));
  }

  /** For a title, or any other text that is not a row of data. */
  isMentionedIn(text: string): boolean {
    return (
      this.hasTellingId(text) ||
      this.phones.some((phone) => digitsOf(text).includes(phoneKey(phone))) ||
      this.names.some((name) => mentions(text, name))
    );
  }

  /** A file's name matters little, so any id counts, and any word of her name that is no other's. */
  async isInFileName(db: Db, fileName: string): Promise<boolean> {
    if (this.isMentionedIn(fileName) || mentions(fileName, this.id)) return true;
    const given = wordsOf(fileName);
    const words = this.names.map(wordsOf);
    if (words.some((all) => all.length > 0 && all.every((word) => given.includes(word))))
      return true;
    for (const word of words.flat()) {
      if (word.length < SHORTEST_NAME_WORD || !given.includes(word)) continue;
      const namesake = sql`SELECT ${othersThan(this.person)} AND strpos(lower(name), ${word}) > 0`;
      if (!(await exists(db, namesake))) return true;
    }
    return false;
  }

  private isId(cell: string): boolean {
    return looseId(cell) === this.id;
  }

  private hasTellingId(text: string): boolean {
    return isTelling(this.id) && mentions(text, this.id);
  }

  private isOnlyHers(hers: string, name: string): boolean {
    const isSame = (other: string | null): boolean => keyOf(other ?? '') === keyOf(hers);
    return name !== '' && isSame(name) && !this.others.some((other) => isSame(other.name));
  }

  private isOwnPhone(cell: string): boolean {
    return this.hasPhone(cell, this.ownPhones) && phoneIn(cell) !== null;
  }

  /** A cell that cannot be read as one phone, as when it holds two, counts if it has her digits. */
  private hasPhone(cell: string, phones: readonly string[]): boolean {
    const digits = digitsOf(cell);
    return phones.some((phone) => {
      if (!digits.includes(phoneKey(phone))) return false;
      const read = phoneIn(cell, this.program.settings.country ?? undefined);
      return read === null || samePhone(read, phone);
    });
  }
}
