import { CALENDARS } from '../../files/cells/calendars.js';
import { DATE_ORDERS } from '../../files/cells/dates.js';
import { DECIMAL_MARKS } from '../../files/cells/numbers.js';
import { WEEK_NUMBERS } from '../../files/cells/periods.js';
import { KINDS, rolesOf } from '../../files/columns/roles.js';
import type { Kind, Role } from '../../files/columns/roles.js';
import type { FormatSettings } from '../../files/settings.js';
import {
  BooleanField,
  ChoiceField,
  NumberField,
  ObjectField,
  TextField,
} from '../platform/http/fields.js';
import type { ColumnMapping, MappedColumn } from './mapping.entity.js';

const ROLES = [...new Set(KINDS.flatMap(rolesOf))];
const optional = true;
const list = true;

/** Each settles a file that could be read in two ways. */
export class FileFormat implements FormatSettings {
  @ChoiceField(DATE_ORDERS, { optional }) dateOrder?: FormatSettings['dateOrder'];
  @ChoiceField(DECIMAL_MARKS, { optional }) decimal?: FormatSettings['decimal'];
  @ChoiceField(CALENDARS, { optional }) calendar?: FormatSettings['calendar'];
  @ChoiceField(WEEK_NUMBERS, { optional }) weekNumbers?: FormatSettings['weekNumbers'];
  @TextField({ optional }) encoding?: string;
  @TextField({ optional }) sheet?: string;
}

class CodeMeaning {
  @TextField({ min: 0 }) code!: string;
  @TextField({ min: 0 }) meaning!: string;
}

class ColumnRole implements MappedColumn {
  @TextField({ max: 1000 }) header!: string;
  @ChoiceField(ROLES) role!: Role;
  @ObjectField(CodeMeaning, { list, optional, about: "What the column's own codes stand for." })
  values?: readonly CodeMeaning[];
  @TextField({ list, optional, min: 0, about: 'Read only the rows that have one of these.' })
  only?: readonly string[];
  @TextField({ list, optional, min: 0, about: 'Leave out the rows that have one of these.' })
  except?: readonly string[];
}

export class FileMapping extends FileFormat implements ColumnMapping {
  @ObjectField(ColumnRole, { list, about: 'Other columns are recognised as usual.' })
  columns!: readonly ColumnRole[];
  @NumberField({
    list,
    optional,
    about:
      "Makes a listening log one of events: a week's state is how many of these its total reaches.",
  })
  eventThresholds?: readonly number[];
}

export class MappingView {
  @ChoiceField(KINDS) kind!: Kind;
  @ChoiceField(ROLES, { list, about: 'What a column of this kind of file may be.' })
  roles!: readonly Role[];
  @ObjectField(FileMapping, { nullable: true }) mapping!: FileMapping | null;
}

class SampledColumn {
  @TextField() header!: string;
  @ChoiceField(ROLES) role!: Role;
  @BooleanField({ about: 'False for the period columns of a wide history.' }) mappable!: boolean;
  @TextField({ list }) samples!: readonly string[];
}

export class ImportColumnsView {
  @ObjectField(SampledColumn, { list }) columns!: readonly SampledColumn[];
  @ChoiceField(ROLES, { list, about: 'What a column of this kind of file may be.' })
  roles!: readonly Role[];
  @ChoiceField(ROLES, { list, about: 'The file needs one of these. Empty if it lacks nothing.' })
  missing!: readonly Role[];
}
