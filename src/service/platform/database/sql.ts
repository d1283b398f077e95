import type { EntityManager } from 'typeorm';

/** The database, or a transaction in it. By convention `tx` is one that must be a transaction. */
export type Db = EntityManager;

/** A piece of SQL. Its values are always sent as parameters, unless they are pieces themselves. */
export class Sql {
  constructor(
    private readonly texts: readonly string[],
    private readonly values: readonly unknown[],
  ) {}

  render(parameters: unknown[]): string {
    return this.values.reduce<string>((text, value, i) => {
      const piece = value instanceof Sql ? value.render(parameters) : `$${parameters.push(value)}`;
      return text + piece + this.texts[i + 1];
    }, this.texts[0]);
  }
}

export function sql(texts: TemplateStringsArray, ...values: unknown[]): Sql {
  return new Sql(texts, values);
}

/** SQL that the database itself wrote, such as a type's name. Never a user's text. */
export function verbatim(text: string): Sql {
  return new Sql([text], []);
}

export function identifier(name: string): Sql {
  return verbatim(`"${name.replaceAll('"', '""')}"`);
}

export function commaSeparated(pieces: readonly Sql[]): Sql {
  return pieces.reduce((before, piece) => sql`${before}, ${piece}`);
}

/** The condition if its value was given, and otherwise one that every row meets. */
export function ifGiven(value: unknown, condition: Sql): Sql {
  return value === undefined ? sql`true` : condition;
}

/** Text without the characters that PostgreSQL refuses. */
export const storable = (text: string): string => text.replace(/[\0\p{Surrogate}]/gu, '\ufffd');

/** Many rows as one parameter: `jsonb_to_recordset(${json(rows)})`. */
export function json(value: unknown): Sql {
  return sql`${JSON.stringify(value)}::jsonb`;
}

const camelCase = (name: string): string =>
  name.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase());

/** Runs a statement and returns its rows, with camelCase keys. */
export async function rows<Row>(db: Db, statement: Sql): Promise<Row[]> {
  const parameters: unknown[] = [];
  const text = statement.render(parameters);
  const answer = await db.query<unknown[]>(text, parameters);
  // TypeORM answers UPDATE and DELETE with the pair [rows, count].
  const found = (Array.isArray(answer[0]) ? answer[0] : answer) as Record<string, unknown>[];
  const names = Object.keys(found[0] ?? {}).map((name) => [name, camelCase(name)]);
  return found.map((row) => {
    const renamed: Record<string, unknown> = {};
    for (const [name, key] of names) renamed[key] = row[name];
    return renamed as Row;
  });
}

export async function firstRow<Row>(db: Db, statement: Sql): Promise<Row | undefined> {
  return (await rows<Row>(db, statement)).at(0);
}

export async function execute(db: Db, statement: Sql): Promise<void> {
  await rows(db, statement);
}

export async function exists(db: Db, query: Sql): Promise<boolean> {
  const [{ found }] = await rows<{ found: boolean }>(db, sql`SELECT EXISTS (${query}) AS found`);
  return found;
}
