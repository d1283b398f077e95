import { Estimate } from '../models/report.dto.js';
import {
  BooleanField,
  ChoiceField,
  IntegerField,
  NumberField,
  ObjectField,
  TextField,
} from '../platform/http/fields.js';

const [list, nullable] = [true, true];

class Effect {
  @IntegerField() people!: number;
  @IntegerField() comparisons!: number;
  @IntegerField() calls!: number;
  @ObjectField(Estimate, {
    nullable,
    about: 'Engaged periods per call, for an average person. Null if too few.',
  })
  callEffect!: Estimate | null;
  @ObjectField(Estimate, { nullable, about: 'The same, for the kind of people listed.' })
  listedEffect!: Estimate | null;
  @ObjectField(Estimate, { nullable, about: '100 × listedEffect.' }) per100Calls!: Estimate | null;
}

class GroupEffect extends Effect {
  @TextField() group!: string;
  @BooleanField({ about: 'Unlike the other groups, allowing for how many were tried.' })
  differs!: boolean;
}

class Breakdown {
  @TextField({ about: '"engagement state", "site" or a feature.' }) by!: string;
  @ObjectField(GroupEffect, { list }) groups!: readonly GroupEffect[];
}

export class HorizonEffect extends Effect {
  @IntegerField({ about: '1, 4 or 6 periods.' }) horizon!: number;
  @ObjectField(Estimate, { nullable, about: 'The effect of a listing on later listings.' })
  laterListings!: Estimate | null;
  @ObjectField(Breakdown, { list }) breakdowns!: readonly Breakdown[];
}

export class IsolatedCall {
  @ChoiceField(['model-based']) basis!: string;
  @NumberField() discount!: number;
  @ObjectField(Estimate) listedEffect!: Estimate;
}

export class Overlap {
  @IntegerField() allCalls!: number;
  @IntegerField() transitions!: number;
  @IntegerField({ about: 'Transitions that could have had a call, or not.' }) comparisons!: number;
  @IntegerField({ about: 'Among those.' }) calls!: number;
  @IntegerField() people!: number;
  @IntegerField({ about: 'Left out: the logged propensity was 0 or 1.' }) certain!: number;
  @IntegerField({ about: 'Left out: the estimated propensity was near 0 or 1.' }) trimmed!: number;
  @IntegerField({ about: 'Comparisons with an estimated propensity.' }) estimated!: number;
  @NumberField() expectedCalls!: number;
  @BooleanField({ about: 'The propensities do not match the calls made.' }) mismatched!: boolean;
  @NumberField({ nullable }) lowestPropensity!: number | null;
  @NumberField({ nullable }) highestPropensity!: number | null;
  @NumberField() effectiveCalls!: number;
  @NumberField() effectiveControls!: number;
  @NumberField({ nullable, about: 'Not an effect: nothing is allowed for.' }) rawDifference!:
    number | null;
}

export class Bounds {
  @NumberField() low!: number;
  @NumberField() high!: number;
}

export class Missing {
  @NumberField({ about: 'The share whose next period went unobserved.' }) listed!: number;
  @NumberField() unlisted!: number;
  @ObjectField(Estimate) difference!: Estimate;
  @ObjectField(Bounds, { nullable, about: 'On listedEffect, where the two shares differ.' })
  bounds!: Bounds | null;
}

class GroupEquity {
  @TextField() group!: string;
  @IntegerField() people!: number;
  @IntegerField() calls!: number;
  @ObjectField(Estimate) shareOfPeople!: Estimate;
  @ObjectField(Estimate, { nullable }) shareOfCalls!: Estimate | null;
  @ObjectField(Estimate, { about: 'A share of the group.' }) neverListed!: Estimate;
  @ObjectField(Estimate, { nullable }) per100Calls!: Estimate | null;
  @IntegerField({ about: 'The most periods in a row that anyone went unlisted.' })
  longestWait!: number;
  @ObjectField(Estimate) meanLongestWait!: Estimate;
}

export class Equity {
  @TextField() by!: string;
  @BooleanField({ about: 'Kept from every model.' }) auditOnly!: boolean;
  @IntegerField({ about: 'Groups that were too small to name.' }) suppressed!: number;
  @ObjectField(GroupEquity, { list }) groups!: readonly GroupEquity[];
}
