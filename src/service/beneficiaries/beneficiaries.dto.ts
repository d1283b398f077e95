import { STATUSES } from '../../engine/cohort/people.js';
import type { Status } from '../../engine/cohort/people.js';
import { ChoiceField, IntegerField, MapField, TextField } from '../platform/http/fields.js';
import { PageQuery } from '../platform/http/pages.js';
import type { Plain } from '../platform/plain.js';
import { phoneOf } from './aliases.js';
import type { Person } from './current.js';

const optional = true;
const nullable = true;

export class BeneficiaryQuery extends PageQuery {
  @TextField({ optional, about: 'Part of an id or, if you may see them, of a name or phone.' })
  search?: string;
  @ChoiceField(STATUSES, { optional }) status?: Status;
  @TextField({ optional }) site?: string;
}

export class BeneficiaryView {
  @TextField({ about: "The file's own. If it is a phone, analysts get an alias." }) id!: string;
  @ChoiceField(STATUSES) status!: Status;
  @TextField({ optional, nullable, about: 'Absent for analysts.' }) name?: string | null;
  @TextField({ optional, nullable, about: 'Absent for analysts.' }) phone?: string | null;
  @TextField({ optional, nullable, about: 'Absent for analysts.' }) worker?: string | null;
  @TextField({ nullable }) site!: string | null;
  @TextField({ nullable }) trialArm!: string | null;
  @TextField({ nullable, about: 'A date, or an integer period.' }) enrolledOn!: string | null;
  @TextField({ nullable, about: 'A date, or an integer period.' }) endsOn!: string | null;
  @MapField(['string']) features!: Readonly<Record<string, string>>;
}

export class SiteView {
  @TextField({ nullable, about: 'Null for those with no site.' }) site!: string | null;
  @IntegerField() people!: number;
  @IntegerField() active!: number;
}

export function beneficiaryView(person: Person, identities: boolean): Plain<BeneficiaryView> {
  const { status, name, worker, site, trialArm, enrolledOn, endsOn, features } = person;
  const id = identities ? person.id : (person.alias ?? person.id);
  const identity = identities && { name, phone: phoneOf(person), worker };
  return { id, status, ...identity, site, trialArm, enrolledOn, endsOn, features };
}
