import { MOST_DAYS_PROMISED } from '../callable/promises.js';
import { RESULTS } from '../listings/outcome.entity.js';
import type { Result } from '../listings/outcome.entity.js';
import {
  BooleanField,
  ChoiceField,
  DayField,
  IdField,
  TextField,
  TimeField,
} from '../platform/http/fields.js';

const optional = true;
const nullable = true;

export class NewOutcome {
  @IdField() entryId!: string;
  @ChoiceField(RESULTS) result!: Result;
  @TimeField({
    about: "When the call was made. A time that cannot be true gives way to the server's.",
  })
  at!: string;
  @TextField({ min: 0, max: 2000, optional, nullable }) note?: string | null;
  @DayField({
    optional,
    nullable,
    about: `Needed for call_later, and only then. Within ${MOST_DAYS_PROMISED} days of the call.`,
  })
  callLaterOn?: string | null;
  @BooleanField({ optional, about: 'Alerts the coordinator until closed.' }) urgent?: boolean;
}
