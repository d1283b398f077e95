import { STATUSES } from '../../engine/cohort/people.js';
import type { Status } from '../../engine/cohort/people.js';
import { KINDS } from '../../files/columns/roles.js';
import type { Kind } from '../../files/columns/roles.js';
import { HOLD_CAUSES } from '../../files/settings.js';
import type { Hold } from '../../files/settings.js';
import { ChoiceField, IdField, IntegerField, TextField } from '../platform/http/fields.js';
import { SETTABLE_STATUSES } from '../statuses/overrides.js';

const nullable = true;

/** What the holds that one answer can settle have in common. */
class DoubtKey {
  @ChoiceField(KINDS, { about: 'The kind of file that raised it.' }) kind!: Kind;
  @ChoiceField(HOLD_CAUSES) cause!: Hold['cause'];
  @TextField({ min: 0, max: 1000, about: 'Blank if it is about a whole row.' }) header!: string;
  @TextField({ min: 0, about: 'For the cause `code`; otherwise blank.' }) code!: string;
}

export class DoubtView extends DoubtKey {
  @ChoiceField(STATUSES, { about: '`unknown` if it cannot be told, or differs between them.' })
  suspected!: Status;
  @IntegerField() people!: number;
}

export class Settlement extends DoubtKey {
  @ChoiceField(SETTABLE_STATUSES, { about: '`active` if it is no reason not to call.' })
  status!: Status;
}

export class SettledView {
  @IntegerField() people!: number;
}

export class HoldView {
  @TextField() beneficiaryId!: string;
  @TextField({ nullable }) name!: string | null;
  @TextField({ nullable }) site!: string | null;
  @ChoiceField(KINDS) kind!: Kind;
  @ChoiceField(HOLD_CAUSES) cause!: Hold['cause'];
  @TextField() header!: string;
  @TextField({ about: 'The cell, or for a duplicate the id of the other record.' }) value!: string;
  @ChoiceField(STATUSES) suspected!: Status;
  @IdField({ nullable }) importId!: string | null;
}
