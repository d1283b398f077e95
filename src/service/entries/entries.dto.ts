import { MAX_ACTION } from '../../engine/cohort/history.js';
import { WITHDRAWALS } from '../listings/entry.entity.js';
import { RESULTS } from '../listings/outcome.entity.js';
import { OutcomeView } from '../listings/outcome.view.js';
import {
  BooleanField,
  ChoiceField,
  DayField,
  Field,
  IdField,
  IntegerField,
  NumberField,
  ObjectField,
  TextField,
} from '../platform/http/fields.js';
import { PageQuery } from '../platform/http/pages.js';

const optional = true;
const nullable = true;
const forStaff = { optional, about: 'Absent for callers.' };
const identity = { optional, nullable, about: 'Absent for analysts.' };
const states = {
  schema: { type: 'array', items: { type: 'integer', nullable } },
  expected: 'a list of states',
  accepts: Array.isArray,
};

export class EntryQuery extends PageQuery {
  @TextField({ optional, about: 'Part of an id or, if you may see them, of a name or phone.' })
  search?: string;
  @IntegerField({ optional, min: 1, max: MAX_ACTION }) action?: number;
  @TextField({ optional }) site?: string;
  @IdField({ optional }) callerId?: string;
  @BooleanField({ optional, about: 'Whether it has a caller.' }) assigned?: boolean;
  @BooleanField({ optional }) withdrawn?: boolean;
  @ChoiceField([...RESULTS, 'none'], { optional, about: 'That of its latest outcome.' })
  result?: string;
}

class RecentEngagement {
  @ChoiceField(['new', 'unseen', 'missed', 'partly', 'listened']) kind!: string;
  @IntegerField({ optional, about: 'The length of the run, or of the silence.' }) periods?: number;
}

class Ground {
  @ChoiceField([
    ...['promised', 'random', 'turn', 'least-engaged'],
    ...['ranked', 'unproven', 'listening', 'engagement'],
  ])
  kind!: string;
  @NumberField({ optional, about: 'For listening and engagement: from 0 to 1.' }) without?: number;
  @NumberField({ optional }) with?: number;
}

class ReasonParts {
  @ObjectField(RecentEngagement) recent!: RecentEngagement;
  @ObjectField(Ground) ground!: Ground;
}

class PromiseView {
  @DayField() day!: string;
  @TextField(identity) note?: string | null;
}

export class EntryView {
  @IdField() id!: string;
  @IdField() callListId!: string;
  @IdField() programId!: string;
  @TextField() period!: string;
  @IntegerField() rank!: number;
  @TextField() beneficiaryId!: string;
  @IntegerField({ about: "1 for a call, 2 and up for the program's others." }) action!: number;
  @TextField({ nullable, about: 'Null for a call.' }) actionName!: string | null;
  @TextField({ about: 'In English.' }) reason!: string;
  @ObjectField(ReasonParts, { about: 'The reason as data, to say in any language.' })
  reasonParts!: ReasonParts;
  @Field(states, { about: "The 8 periods before the list's, oldest first; null if not observed." })
  recentStates!: readonly (number | null)[];
  @IntegerField() stateCount!: number;
  @BooleanField({ about: 'They must not be called.' }) withdrawn!: boolean;
  @ChoiceField([...WITHDRAWALS, 'replaced', 'cancelled'], { nullable }) withdrawnFor!:
    string | null;
  @DayField({ nullable, about: "The first day of the list's week, until that day comes." })
  waitsUntil!: string | null;
  @ObjectField(PromiseView, { nullable, about: 'One that stands, from this list or an earlier.' })
  promise!: PromiseView | null;
  @TextField({ nullable }) site!: string | null;
  @IdField({ nullable }) callerId!: string | null;
  @TextField({ nullable }) caller!: string | null;
  @ObjectField(OutcomeView, { nullable, about: 'The latest.' }) outcome!: OutcomeView | null;
  @TextField(identity) name?: string | null;
  @TextField({ ...identity, about: 'Absent for analysts, and null once withdrawn.' })
  phone?: string | null;
  @NumberField(forStaff) propensity?: number;
  @NumberField({ ...forStaff, nullable }) index?: number | null;
}
