import type { Round } from '../../engine/workflows/tuning.js';
import { Estimate } from '../models/report.dto.js';
import {
  BooleanField,
  IdField,
  IntegerField,
  NumberField,
  ObjectField,
  TextField,
  TimeField,
} from '../platform/http/fields.js';
import type { Plain } from '../platform/plain.js';
import { labelOf } from '../programs/calendar.js';
import type { Program } from '../programs/program.entity.js';
import { awaitsApproval } from './tuning.entity.js';
import type { Tuning } from './tuning.entity.js';

const [list, nullable, optional] = [true, true, true];
const LONGEST_ROUND = 26;

export class NewTuning {
  @TextField({ about: 'What is tuned, such as "Calling hour".' }) name!: string;
  @NumberField({ list, about: 'From 2 to 100 values, all of them acceptable.' }) values!: number[];
  @TextField({
    optional,
    about: "If given, a value is this site's percentage of the budget, and approval applies it.",
  })
  site?: string;
  @IntegerField({ min: 1, max: LONGEST_ROUND, optional, about: 'Of each round; 3 by default.' })
  periods = 3;
}

export class NewTuningRound {
  @NumberField({ about: "The proposed value, or another of the tuning's." }) value!: number;
}

class RoundDates {
  @TextField({ about: 'The first period whose list it holds for.' }) from!: string;
  @TextField() to!: string;
}

class TuningRound extends RoundDates {
  @NumberField() value!: number;
  @NumberField() proposed!: number;
  @TextField() approvedBy!: string;
}

class SiteResponse {
  @TextField() site!: string;
  @NumberField({ about: 'Of the people.' }) share!: number;
  @ObjectField(Estimate, { list, about: 'Engagement at each value.' })
  expected!: readonly Estimate[];
}

class RoundResult {
  @IntegerField({ about: 'From 1.' }) round!: number;
  @NumberField() value!: number;
  @IntegerField({ about: 'Those observed in it.' }) people!: number;
  @ObjectField(Estimate, { about: 'As observed while the value was in force.' })
  engagement!: Estimate;
}

class TuningProposal {
  @IntegerField({ about: 'The round that it is for, from 1.' }) round!: number;
  @NumberField() value!: number;
  @TextField() verdict!: string;
  @ObjectField(Estimate, { list, about: 'Engagement at each value. Empty before any results.' })
  expected!: readonly Estimate[];
  @ObjectField(SiteResponse, { list }) sites!: readonly SiteResponse[];
  @ObjectField(RoundResult, { list, optional, about: 'Of the earlier rounds that count.' })
  results?: readonly RoundResult[];
  @TextField({ list }) warnings!: readonly string[];
}

export class TuningView {
  @IdField() id!: string;
  @IdField() programId!: string;
  @TextField() name!: string;
  @NumberField({ list }) values!: readonly number[];
  @TextField({ nullable }) site!: string | null;
  @IntegerField() periods!: number;
  @ObjectField(TuningRound, { list, about: 'Earliest first.' }) rounds!: TuningRound[];
  @BooleanField() awaitsApproval!: boolean;
  @TimeField() createdAt!: Date;
}

export class WholeTuning extends TuningView {
  @ObjectField(TuningProposal, { nullable, about: 'The latest.' }) proposal!: TuningProposal | null;
  @BooleanField({ about: "The latest round's states are not all in, so no proposal can be made." })
  awaitsStates!: boolean;
  @ObjectField(RoundDates, { nullable, about: 'What an approval now would hold for.' })
  nextRound!: RoundDates | null;
}

export function datesOf(
  program: Program,
  { first, last }: Pick<Round, 'first' | 'last'>,
): Plain<RoundDates> {
  return { from: labelOf(program, first), to: labelOf(program, last) };
}

export function tuningView(tuning: Tuning, program: Program): Plain<TuningView> {
  const { id, programId, design, createdAt } = tuning;
  const rounds = tuning.rounds.map(({ first, last, ...round }) => ({
    ...round,
    ...datesOf(program, { first, last }),
  }));
  return { id, programId, ...design, rounds, awaitsApproval: awaitsApproval(tuning), createdAt };
}
