import { compareText } from '../../engine/cohort/people.js';
import type { Feature, People, Status } from '../../engine/cohort/people.js';
import type { Calendar } from '../../engine/cohort/periods.js';
import { pickFeature } from '../../engine/cohort/people.js';
import type { Beneficiary, BeneficiaryReading } from '../beneficiaries.js';
import { periodOf } from '../cells/periods.js';
import type { Dated } from '../cells/periods.js';
import { detached, levelOf } from '../cells/text.js';
import { FeatureBuilder } from '../features/builder.js';
import { Roster, stayOf } from '../roster.js';

/** What the engine never sees. Each has a value per person, '' where blank, if the file has it. */
export interface Details {
  readonly name?: readonly string[];
  readonly phone?: readonly string[];
  readonly worker?: readonly string[];
  readonly site?: readonly string[];
  readonly trialArm?: readonly string[];
  readonly auditFeatures: readonly Feature[];
}

const TEXTS = [
  ['name', 'name'],
  ['phone', 'phone'],
  ['worker', 'worker'],
  ['site', 'site'],
  ['trialArm', 'trial_arm'],
] as const;
type TextDetail = (typeof TEXTS)[number][0];

/** Gives all spellings of a label the commonest, so that "Site A" and "site a" are one place. */
export function unified(labels: readonly string[]): string[] {
  const counts = new Map<string, number>();
  for (const label of labels) counts.set(label, (counts.get(label) ?? 0) + 1);
  const commonestLast = [...counts].sort(([a, m], [b, n]) => m - n || compareText(b, a));
  const byLevel = new Map(commonestLast.map(([label]) => [levelOf(label), label]));
  const spelling = new Map(commonestLast.map(([label]) => [label, byLevel.get(levelOf(label))]));
  return labels.map((label) => spelling.get(label) ?? label);
}

/** A file of beneficiaries as columns, in the file's order. */
export class Register {
  private readonly ids: string[] = [];
  private readonly status: Status[] = [];
  private readonly enrolled: (Dated | null)[] = [];
  private readonly ends: (Dated | null)[] = [];
  private readonly texts = new Map<TextDetail, string[]>();
  private readonly builders: FeatureBuilder[];

  private constructor(private readonly reading: BeneficiaryReading) {
    this.builders = reading.features.map((feature) => new FeatureBuilder(feature));
    for (const [detail, field] of TEXTS) if (reading.has(field)) this.texts.set(detail, []);
  }

  static async read(reading: BeneficiaryReading): Promise<Register> {
    const register = new Register(reading);
    await reading.each((person) => {
      register.add(person);
    });
    return register;
  }

  roster(): Roster {
    return new Roster(this.ids, this.texts.get('phone'), (person) =>
      stayOf(this.enrolled[person], this.ends[person], this.status[person]),
    );
  }

  people(calendar: Calendar): People {
    return {
      ids: this.ids,
      features: this.features(false),
      status: this.status.some((status) => status !== 'active') ? this.status : undefined,
      enrolled: this.periods(this.enrolled, 'enrolled_on', calendar),
      ends: this.periods(this.ends, 'ends_on', calendar),
    };
  }

  details(order: Int32Array): Details {
    const texts: Partial<Record<TextDetail, string[]>> = {};
    for (const [detail, values] of this.texts) {
      const ordered = Array.from(order, (person) => values[person]);
      texts[detail] = detail === 'name' || detail === 'phone' ? ordered : unified(ordered);
    }
    const auditFeatures = this.features(true)
      .sort((a, b) => compareText(a.name, b.name))
      .map((feature) => pickFeature(feature, order));
    return { ...texts, auditFeatures };
  }

  private add(person: Beneficiary): void {
    this.ids.push(person.id);
    this.status.push(person.status ?? 'active');
    this.enrolled.push(person.enrolledOn);
    this.ends.push(person.endsOn);
    for (const [detail, values] of this.texts) {
      const text = person[detail] ?? '';
      values.push(detail === 'name' ? text : detached(text));
    }
    this.builders.forEach((builder, position) => {
      builder.add(person.features[position]);
    });
  }

  private features(auditOnly: boolean): Feature[] {
    return this.builders
      .filter((_, position) => this.reading.features[position].auditOnly === auditOnly)
      .map((builder) => builder.build());
  }

  private periods(
    dates: (Dated | null)[],
    field: string,
    calendar: Calendar,
  ): Float64Array | undefined {
    if (dates.every((dated) => dated === null)) return undefined;
    const periods = Float64Array.from(dates, (dated) => periodOf(dated, calendar));
    if (dates.some((dated, person) => dated && Number.isNaN(periods[person]))) {
      const [has, needs] = calendar.kind === 'weeks' ? ['numbers', 'dates'] : ['dates', 'numbers'];
      this.reading.warnings.add(
        `${field} has ${has}, which were ignored, as the history's periods are ${needs}. Write both alike.`,
      );
    }
    return periods.some((period) => !Number.isNaN(period)) ? periods : undefined;
  }
}
