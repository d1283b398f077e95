import { STATUSES } from '../../engine/cohort/people.js';
import { STATUS_SOURCES } from '../beneficiaries/status.entity.js';
import { StandingView } from '../call-lists/call-lists.dto.js';
import { LIST_STATUSES } from '../listings/call-list.entity.js';
import { OutcomeView } from '../listings/outcome.view.js';
import {
  BooleanField,
  ChoiceField,
  IdField,
  IntegerField,
  MapField,
  NumberField,
  ObjectField,
  TextField,
  TimeField,
} from '../platform/http/fields.js';

const list = true;
const nullable = true;

export class TimelineRow {
  @TextField() period!: string;
  @IntegerField({ nullable }) state!: number | null;
  @BooleanField({ about: 'The period is void, so its state counts as missing.' }) voided!: boolean;
  @IntegerField({ nullable, about: "Done once the state was known: the next period's list." })
  action!: number | null;
  @NumberField({ nullable, about: 'Of the action; of a call if there was none.' }) propensity!:
    number | null;
  @BooleanField({ nullable }) reached!: boolean | null;
  @MapField(['string'], { optional: true, about: 'Absent if the row has none, and for analysts.' })
  covariates?: Record<string, string>;
}

export class TimelineList extends StandingView {
  @IdField() callListId!: string;
  @TextField() period!: string;
  @ChoiceField(LIST_STATUSES) status!: string;
}

export class TimelineOutcome extends OutcomeView {
  @TextField() period!: string;
}

export class StatusChangeView {
  @ChoiceField(STATUSES) status!: string;
  @ChoiceField(STATUS_SOURCES) source!: string;
  @TextField({ optional: true, nullable, about: 'Absent for analysts.' }) reason?: string | null;
  @TextField() changedBy!: string;
  @TimeField() at!: Date;
}

/** Each part runs from the earliest to the latest. */
export class Timeline {
  @IntegerField() stateCount!: number;
  @ObjectField(TimelineRow, { list }) history!: TimelineRow[];
  @ObjectField(TimelineList, { list, about: 'Why they were, or were not, on each list.' })
  lists!: TimelineList[];
  @ObjectField(TimelineOutcome, { list, about: 'Corrected ones too.' })
  outcomes!: TimelineOutcome[];
  @ObjectField(StatusChangeView, { list }) statusChanges!: StatusChangeView[];
}
