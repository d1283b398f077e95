import {
  BooleanField,
  IntegerField,
  NumberField,
  ObjectField,
  TextField,
} from '../platform/http/fields.js';
import { PeriodField } from '../programs/calendar.js';

const [list, nullable, optional] = [true, true, true];

export class OperationsQuery {
  @PeriodField({ optional, about: 'By default, 11 periods before `to`.' }) from?: string;
  @PeriodField({ optional, about: 'By default, that of the latest list.' }) to?: string;
  @TextField({ optional }) site?: string;
}

class WorkTally {
  @IntegerField({ about: 'Listings, each of one person in one period.' }) listed!: number;
  @IntegerField({ about: 'Of those, taken off before any attempt.' }) withdrawn!: number;
  @IntegerField({ about: 'Of those, tried at least once.' }) attempted!: number;
  @IntegerField({ about: 'Every outcome recorded.' }) attempts!: number;
  @IntegerField() reached!: number;
  @IntegerField({ about: 'Of the reached, imported calls not known to have got through.' })
  presumed!: number;
  @NumberField({ nullable, about: 'attempted / (listed − withdrawn).' }) attemptRate!:
    number | null;
  @NumberField({ nullable, about: 'reached / attempted.' }) reachRate!: number | null;
}

class NamedWorkTally extends WorkTally {
  @TextField() name!: string;
}

class PeriodWorkTally extends WorkTally {
  @TextField() period!: string;
  @BooleanField() barelyWorked!: boolean;
}

class Headcount {
  @IntegerField() enrolled!: number;
  @IntegerField() listed!: number;
  @IntegerField() reached!: number;
  @IntegerField() completed!: number;
}

export class Operations {
  @ObjectField(Headcount, { about: 'Distinct people.' }) people!: Headcount;
  @ObjectField(WorkTally, { about: 'Each of the three lists adds up to this.' }) total!: WorkTally;
  @ObjectField(NamedWorkTally, { list, about: 'By the site of the person listed.' })
  bySite!: readonly NamedWorkTally[];
  @ObjectField(NamedWorkTally, { list }) byCaller!: readonly NamedWorkTally[];
  @ObjectField(PeriodWorkTally, { list }) byPeriod!: readonly PeriodWorkTally[];
}
