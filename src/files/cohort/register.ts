import { compareText } from '../../engine/cohort/people.js';
import type { Feature, People, Status } from '../../engine/cohort/people.js';
import type { Calendar } from '../../engine/cohort/periods.js';
import { pickFeature } from '../../engine/cohort/people.js';
import { categoryOf } from '../../engine/evaluation/groups.js';
import { InputError } from '../../engine/input-error.js';
import { NUMBER_AMONG_WEEKS } from '../beneficiaries.js';
import type { Beneficiary, BeneficiaryReading } from '../beneficiaries.js';
import { isoDate } from '../cells/dates.js';
import { lastPeriodBy, periodOf } from '../cells/periods.js';
import type { Dated } from '../cells/periods.js';
import { phoneKey } from '../cells/phones.js';
import { detached, levelOf } from '../cells/text.js';
import { FeatureBuilder } from '../features/builder.js';
import { PhoneIds, phoneIn } from '../meaning/phone-ids.js';
import { opaqueId } from '../opaque-ids.js';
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

/** Each person's trial arm and worker, as the engine takes them. A column of blanks is none. */
export function groupsOf(
  trialArms: readonly string[] = [],
  workers: readonly string[] = [],
): Pick<People, 'trialArm' | 'worker'> {
  const [trialArm, worker] = Object.entries({ trial_arm: trialArms, worker: workers }).map(
    ([name, labels]) => (labels.some(Boolean) ? categoryOf(name, unified(labels)) : undefined),
  );
  // A worker's name must not enter the engine, which needs only to tell workers apart.
  return {
    trialArm,
    worker: worker && { ...worker, levels: worker.levels.map((_, k) => String(k)) },
  };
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

  static async read(reading: BeneficiaryReading, country?: string): Promise<Register> {
    const register = new Register(reading);
    await reading.each((person) => {
      register.add(person);
    });
    register.fillPhones(country);
    return register;
  }

  /**
   * What a cohort is sorted by, and so what its random draws follow. Opaque ids differ with the
   * secret, which must not decide who is listed, so they are made again without it.
   */
  sortKeys(): readonly string[] {
    const phones = this.reading.has('id') ? undefined : this.texts.get('phone');
    return phones?.map((phone) => opaqueId('', phoneKey(phone))) ?? this.ids;
  }

  roster(): Roster {
    return new Roster(this.ids, this.texts.get('phone'), (person) =>
      stayOf(this.enrolled[person], this.ends[person], this.status[person]),
    );
  }

  /** Among numbered periods, an end that is a date is judged against `today`. */
  people(calendar: Calendar, today: number): People {
    if (calendar.kind === 'weeks') this.refuseNumbers();
    const status = calendar.kind === 'weeks' ? this.status : this.statusesOn(today);
    const periods = (dates: (Dated | null)[], place = periodOf): Float64Array | undefined => {
      const placed = Float64Array.from(dates, (dated) => place(dated, calendar));
      return placed.every(Number.isNaN) ? undefined : placed;
    };
    return {
      ids: this.ids,
      features: this.features(false),
      status: status.some((one) => one !== 'active') ? status : undefined,
      enrolled: periods(this.enrolled),
      ends: periods(this.ends, lastPeriodBy),
      ...groupsOf(this.texts.get('trialArm'), this.texts.get('worker')),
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

  /** Someone whose phone is blank is called at her id, if that is a phone. */
  private fillPhones(country?: string): void {
    const phones = this.texts.get('phone');
    if (!phones?.includes('')) return;
    const phoneIds = new PhoneIds(country);
    for (const [person, id] of this.ids.entries()) phoneIds.see(id, phones[person]);
    for (const [person, id] of this.ids.entries()) {
      if (!phones[person] && phoneIds.isPhone(id, null))
        phones[person] = phoneIn(id, country) ?? '';
    }
  }

  private features(auditOnly: boolean): Feature[] {
    return this.builders
      .filter((_, position) => this.reading.features[position].auditOnly === auditOnly)
      .map((builder) => builder.build());
  }

  private refuseNumbers(): void {
    for (const [field, dates] of Object.entries({
      enrolled_on: this.enrolled,
      ends_on: this.ends,
    })) {
      const person = dates.findIndex((dated) => dated !== null && 'period' in dated);
      if (person < 0) continue;
      throw new InputError(
        `${this.reading.name}, row ${this.reading.rowOf(person)}: ${field} ${NUMBER_AMONG_WEEKS}`,
      );
    }
  }

  private statusesOn(today: number): Status[] {
    const { notes } = this.reading;
    const isDate = (dated: Dated | null): boolean => dated !== null && 'day' in dated;
    if (this.enrolled.some(isDate)) {
      notes.add(
        'enrolled_on has dates, and periods are numbered, so time since enrolment is no feature, and a warm-up counts from the first row.',
      );
    }
    if (this.ends.some(isDate)) {
      notes.add(`Periods are numbered, so whoever ends before ${isoDate(today)} has finished.`);
    }
    return this.status.map((status, person) =>
      status === 'active' && stayOf(null, this.ends[person], status).to < today
        ? 'completed'
        : status,
    );
  }
}
