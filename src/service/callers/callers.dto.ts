import { PartialType } from '@nestjs/swagger';
import { coversSitesOf } from '../access/principal.js';
import type { Actor } from '../access/principal.js';
import type { Caller } from '../listings/callers.js';
import {
  BooleanField,
  IdField,
  IntegerField,
  NumberField,
  ObjectField,
  TextField,
} from '../platform/http/fields.js';
import type { Plain } from '../platform/plain.js';
import { labelOf, PeriodField } from '../programs/calendar.js';
import type { Program } from '../programs/program.entity.js';

const optional = true;
const nullable = true;
const list = true;

class NewAbsence {
  @PeriodField() from!: string | number;
  @PeriodField({ optional, nullable, about: 'Its last period. By default, it has no end.' })
  until?: string | number | null;
}

export class CallerChange {
  @TextField({ list, optional, about: 'Empty for any language.' }) languages?: string[];
  @ObjectField(NewAbsence, { optional, nullable, about: 'Null when they are back.' })
  away?: Plain<NewAbsence> | null;
}

class Absence {
  @TextField() from!: string;
  @TextField({ nullable }) until!: string | null;
}

export class CallerView {
  @IdField() id!: string;
  @TextField() email!: string;
  @TextField({ nullable }) name!: string | null;
  @TextField({ nullable }) worker!: string | null;
  @TextField({ list, about: 'Empty for every site.' }) sites!: string[];
  @TextField({ list, about: 'Empty for any language.' }) languages!: string[];
  @ObjectField(Absence, { nullable }) away!: Plain<Absence> | null;
  @BooleanField({ about: 'False if they also work at sites that are not yours.' })
  changeable!: boolean;
}

export function callerView(caller: Caller, program: Program, who: Actor): Plain<CallerView> {
  const { awayFrom, awayUntil, ...rest } = caller;
  const until = awayUntil === null ? null : labelOf(program, awayUntil);
  const away = awayFrom === null ? null : { from: labelOf(program, awayFrom), until };
  return { ...rest, away, changeable: coversSitesOf(who, caller) };
}

export class ChangedCaller extends CallerView {
  @IntegerField({ about: 'The entries of open lists and drafts that changed caller.' })
  moved!: number;
}

export class CallerRules {
  @BooleanField({ about: 'Whether people keep the caller whom they had last time.' })
  keepCallers!: boolean;
  @NumberField({
    min: 0,
    max: 1,
    about: 'How much heavier than under an even deal that may make the heaviest load.',
  })
  slack!: number;
  @TextField({ nullable, about: "The register's column of languages. Null matches none." })
  languageColumn!: string | null;
}

export class CallerRulesChange extends PartialType(CallerRules, { skipNullProperties: false }) {}

export class ProgramCallerRules extends CallerRules {
  @TextField({ list, about: 'The columns that the register has.' }) columns!: string[];
  @TextField({ list, about: 'Sites and languages of active people that no caller suits.' })
  warnings!: string[];
}

class Caseload {
  @IntegerField({ about: 'Entries that have a caller and are not withdrawn.' }) calls!: number;
  @IntegerField({ about: 'People who had the same caller last time.' }) kept!: number;
  @IntegerField({ about: 'People who had another.' }) handovers!: number;
  @IntegerField({ about: 'People who have had none.' }) firstCalls!: number;
}

export class CallerCaseload extends Caseload {
  @IdField() callerId!: string;
  @TextField() caller!: string;
}

export class Handovers {
  @ObjectField(CallerRules, { about: 'Those under which the list was shared out.' })
  rules!: Plain<CallerRules>;
  @IntegerField({ nullable, about: 'The most periods for which a team was planned.' })
  plannedAhead!: number | null;
  @ObjectField(Caseload) total!: Plain<Caseload>;
  @ObjectField(CallerCaseload, { list }) callers!: Plain<CallerCaseload>[];
}
