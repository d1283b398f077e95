import { Estimate } from '../models/report.dto.js';
import {
  BooleanField,
  IntegerField,
  NumberField,
  ObjectField,
  TextField,
} from '../platform/http/fields.js';
import { Balance } from '../trials/trials.dto.js';
import { Bounds } from './effects.dto.js';

const [list, nullable, optional] = [true, true, true];

class TrialPeriod {
  @TextField() period!: string;
  @NumberField({ nullable }) engagement!: number | null;
  @NumberField({ nullable }) controlEngagement!: number | null;
  @ObjectField(Estimate, { about: 'Drops prevented in this period.' }) prevented!: Estimate;
  @ObjectField(Estimate, { about: 'Drops prevented through it.' }) cumulative!: Estimate;
}

export class ArmResult {
  @TextField() trialArm!: string;
  @NumberField() dropsPrevented!: number;
  @NumberField({ about: 'Engaged periods gained per person, adjusted.' }) coefficient!: number;
  @NumberField({ about: 'HC1, or clustered by `assignedBy`.' }) standardError!: number;
  @NumberField() low!: number;
  @NumberField() high!: number;
  @NumberField() pValue!: number;
  @ObjectField(Bounds, {
    optional,
    about: 'On the coefficient, where the arms lost different periods.',
  })
  bounds?: Bounds;
  @BooleanField({
    about: 'It stands, allowing for the number of arms, an early look and the bounds.',
  })
  shown!: boolean;
  @IntegerField({ about: 'The columns of the regression.' }) terms!: number;
  @ObjectField(Estimate, { nullable, about: 'Among those with no missing period.' })
  completeCases!: Estimate | null;
  @ObjectField(TrialPeriod, { list }) periods!: readonly TrialPeriod[];
}

class ArmCounts {
  @TextField() trialArm!: string;
  @IntegerField() people!: number;
  @IntegerField() analysed!: number;
  @IntegerField() calls!: number;
  @IntegerField({ about: 'People with no state at the start itself.' }) otherBaseline!: number;
  @IntegerField({ about: 'People called before their baseline.' }) calledFirst!: number;
  @IntegerField({ about: 'People with a missing period.' }) withGaps!: number;
  @NumberField({ about: 'Of periods.' }) missingShare!: number;
}

export class TrialDesign {
  @TextField() control!: string;
  @TextField({ about: 'The baseline period.' }) start!: string;
  @TextField() end!: string;
  @BooleanField({ about: 'It was planned to run past `end`.' }) interim!: boolean;
  @IntegerField({ about: 'People in no arm.' }) outside!: number;
  @ObjectField(ArmCounts, { list }) arms!: readonly ArmCounts[];
  @ObjectField(Balance) balance!: Balance;
  @TextField({ optional, about: 'The column by which whole groups were assigned.' })
  assignedBy?: string;
  @TextField({ optional, about: 'Why no arm is compared, if none is.' }) obstacle?: string;
}
