import type { People, Status } from '../../engine/cohort/people.js';
import type { Calendar } from '../../engine/cohort/periods.js';
import { periodOf } from '../../files/cells/periods.js';
import { typeFeatures } from '../../files/features.js';
import type { FeatureKind } from '../../files/settings.js';
import { peopleOf } from '../beneficiaries/current.js';
import { datedOf } from '../beneficiaries/profile.js';
import { personWithin } from '../history/blocks.js';
import type { Span } from '../history/blocks.js';
import { rows, sql } from '../platform/database/sql.js';
import type { Db } from '../platform/database/sql.js';
import type { Program } from '../programs/program.entity.js';

type Text = string | null;

interface Row {
  readonly person: number;
  readonly id: string;
  readonly status: Status;
  readonly site: Text;
  readonly trialArm: Text;
  readonly enrolledOn: Text;
  readonly endsOn: Text;
  readonly features: Readonly<Record<string, string>>;
}

/** A program's people as columns, in the order of their numbers. No name or phone is ever read. */
export class PeopleColumns {
  readonly numbers: number[] = [];
  readonly ids: string[] = [];
  readonly sites: Text[] = [];
  readonly trialArms: Text[] = [];
  private readonly status: Status[] = [];
  private readonly enrolled: Text[] = [];
  private readonly ends: Text[] = [];
  private readonly features = new Map<string, Text[]>();

  async read(db: Db, program: Program, span: Span): Promise<void> {
    const query = sql`SELECT person, id, status, site, trial_arm, enrolled_on, ends_on, features
                      FROM ${peopleOf(program.id)} b
                      WHERE present AND ${personWithin(span)} ORDER BY person`;
    for (const row of await rows<Row>(db, query)) this.add(row);
  }

  people(calendar: Calendar, features: People['features']): People {
    const periods = (dates: readonly Text[]): Float64Array | undefined => {
      const found = Float64Array.from(dates, (date) => periodOf(datedOf(date), calendar));
      return found.every(Number.isNaN) ? undefined : found;
    };
    const { ids, status } = this;
    return { ids, features, status, enrolled: periods(this.enrolled), ends: periods(this.ends) };
  }

  typed(kinds: readonly FeatureKind[]): ReturnType<typeof typeFeatures> {
    const columns = Array.from(this.features, ([name, values]) => {
      return { name, values: this.filled(values, this.ids.length) };
    });
    return typeFeatures(columns, kinds);
  }

  private add(row: Row): void {
    for (const [name, text] of Object.entries(row.features)) {
      const values = this.features.get(name) ?? [];
      this.features.set(name, values);
      this.filled(values, this.ids.length).push(text);
    }
    this.numbers.push(row.person);
    this.ids.push(row.id);
    this.status.push(row.status);
    this.sites.push(row.site);
    this.trialArms.push(row.trialArm);
    this.enrolled.push(row.enrolledOn);
    this.ends.push(row.endsOn);
  }

  private filled(values: Text[], length: number): Text[] {
    while (values.length < length) values.push(null);
    return values;
  }
}
