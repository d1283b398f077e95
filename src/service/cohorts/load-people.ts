import type { People, Status } from '../../engine/cohort/people.js';
import type { Calendar } from '../../engine/cohort/periods.js';
import { lastPeriodBy, periodOf } from '../../files/cells/periods.js';
import { typeFeatures } from '../../files/features.js';
import { TextColumn } from '../../files/features/text-column.js';
import type { FeatureKind } from '../../files/settings.js';
import { peopleOf } from '../beneficiaries/current.js';
import { datedOf } from '../beneficiaries/profile.js';
import { statusForLists } from '../beneficiaries/shown-status.js';
import { personWithin } from '../history/blocks.js';
import type { Span } from '../history/blocks.js';
import { rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import type { Program } from '../programs/program.entity.js';

type Text = string | null;

/** The people of one span. */
export interface SomePeople {
  readonly numbers: readonly number[];
  readonly ids: readonly string[];
  readonly statuses: readonly Status[];
  readonly sites: readonly Text[];
  readonly trialArms: readonly Text[];
  /** Hashes, which only tell workers apart. */
  readonly workers: readonly Text[];
  readonly enrolled: readonly Text[];
  readonly ends: readonly Text[];
  readonly features: readonly Readonly<Record<string, string>>[];
}

/** One row of arrays, which the driver reads several times as fast as a row for each person. */
export async function readPeople(
  db: Db,
  program: Program,
  span: Span,
  now?: Date,
): Promise<SomePeople | undefined> {
  const status = now ? statusForLists(program, now) : sql`status`;
  const found = await rows<SomePeople>(
    db,
    sql`SELECT to_json(array_agg(person)) AS numbers, to_json(array_agg(id)) AS ids,
               to_json(array_agg(${status})) AS statuses, to_json(array_agg(site)) AS sites,
               to_json(array_agg(trial_arm)) AS trial_arms,
               to_json(array_agg(hashtext(lower(worker))::text)) AS workers,
               to_json(array_agg(enrolled_on)) AS enrolled, to_json(array_agg(ends_on)) AS ends,
               json_agg(features) AS features
        FROM (SELECT * FROM ${peopleOf(program.id)} b
              WHERE present AND ${personWithin(span)} ORDER BY person) b
        HAVING count(*) > 0`,
  );
  return found.at(0);
}

/** A program's people as columns, in the order of their numbers. No name or phone is ever read. */
export class PeopleColumns {
  readonly numbers: number[] = [];
  readonly ids: string[] = [];
  readonly statuses = new TextColumn<Status>('active');
  readonly sites = new TextColumn<Text>(null);
  readonly trialArms = new TextColumn<Text>(null);
  readonly workers = new TextColumn<Text>(null);
  private readonly enrolled = new TextColumn<Text>(null);
  private readonly ends = new TextColumn<Text>(null);
  private readonly features = new Map<string, TextColumn<Text>>();

  add(some: SomePeople): void {
    for (let i = 0; i < some.ids.length; i++) {
      const position = this.ids.length;
      this.ids.push(some.ids[i]);
      this.numbers.push(some.numbers[i]);
      this.statuses.set(position, some.statuses[i]);
      this.sites.set(position, some.sites[i]);
      this.trialArms.set(position, some.trialArms[i]);
      this.workers.set(position, some.workers[i]);
      this.enrolled.set(position, some.enrolled[i]);
      this.ends.set(position, some.ends[i]);
      const cells = some.features[i];
      for (const name in cells) this.feature(name).set(position, cells[name]);
    }
  }

  dates(order: Int32Array, calendar: Calendar): Pick<People, 'enrolled' | 'ends'> {
    const periods = (dates: TextColumn<Text>, place = periodOf): Float64Array | undefined => {
      const found = dates.pick(order, (date) => place(datedOf(date), calendar));
      return found.every(Number.isNaN) ? undefined : new Float64Array(found);
    };
    return { enrolled: periods(this.enrolled), ends: periods(this.ends, lastPeriodBy) };
  }

  /** One feature at a time, so that only one's positions are held at once. */
  typed(order: Int32Array, kinds: readonly FeatureKind[]): ReturnType<typeof typeFeatures> {
    const typed = Array.from(this.features, ([name, column]) =>
      typeFeatures([{ name, ...column.coded(order) }], kinds),
    );
    return {
      features: typed.flatMap(({ features }) => features),
      notes: typed.flatMap(({ notes }) => notes),
    };
  }

  textOf(name: string, position: number): string {
    return this.features.get(name)?.at(position) ?? '';
  }

  private feature(name: string): TextColumn<Text> {
    let column = this.features.get(name);
    if (!column) this.features.set(name, (column = new TextColumn<Text>(null)));
    return column;
  }
}
