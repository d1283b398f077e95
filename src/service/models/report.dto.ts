import type { OptionValues } from '../../engine/contracts/options.js';
import { KNOWLEDGE } from '../../engine/validity/leaks/probe.js';
import {
  BooleanField,
  ChoiceField,
  IntegerField,
  MapField,
  NumberField,
  ObjectField,
  TextField,
} from '../platform/http/fields.js';

const list = true;
const nullable = true;

export class Estimate {
  @NumberField() estimate!: number;
  @NumberField() standardError!: number;
  @NumberField({ about: 'The ends of a 95% interval.' }) low!: number;
  @NumberField() high!: number;
}

class Gain extends Estimate {
  @NumberField({ about: 'As many equally weighted calls would be as informative.' })
  effectiveSampleSize!: number;
}

class CalibrationBin {
  @NumberField() predicted!: number;
  @NumberField() observed!: number;
  @IntegerField() transitions!: number;
}

class Harm {
  @NumberField({
    nullable,
    about: 'Those whose predicted effect is below this. Null for everyone.',
  })
  below!: number | null;
  @ObjectField(Estimate, { about: 'On them, in engaged periods per listing.' }) effect!: Estimate;
}

class Evaluation {
  @ObjectField(Estimate, { about: 'Engaged periods per call, for the kind of people listed.' })
  listedEffect!: Estimate;
  @ObjectField(Gain, { about: "Per call, the model's list against random calling." })
  gain!: Gain;
  @BooleanField() callsHelp!: boolean;
  @BooleanField() beatsRandom!: boolean;
  @IntegerField({ list, optional: true, about: 'Those in which no call could be compared.' })
  untriedStates?: readonly number[];
  @NumberField() logLoss!: number;
  @ObjectField(CalibrationBin, { list }) calibration!: readonly CalibrationBin[];
}

class Rematch {
  @ObjectField(Estimate, { nullable, about: 'Null if too little has happened since.' })
  gain!: Estimate | null;
  @BooleanField() shownWorse!: boolean;
}

class Challenge {
  @TextField() method!: string;
  @ObjectField(Estimate) longRunGain!: Estimate;
  @ObjectField(Estimate) effectFit!: Estimate;
}

class MethodChoice {
  @TextField() method!: string;
  @TextField({ list }) tried!: readonly string[];
  @ObjectField(Challenge, { list }) challenges!: readonly Challenge[];
  @TextField() why!: string;
}

class IndexBin {
  @NumberField() from!: number;
  @NumberField() to!: number;
  @NumberField() share!: number;
}

class FeatureImportance {
  @TextField() name!: string;
  @NumberField() importance!: number;
}

class Portrait {
  @ObjectField(IndexBin, { list }) indices!: readonly IndexBin[];
  @ObjectField(FeatureImportance, { list }) features!: readonly FeatureImportance[];
}

class Epoch {
  @TextField({ about: 'Losses are comparable only within a stage.' }) stage!: string;
  @IntegerField() epoch!: number;
  @NumberField() trainingLoss!: number;
  @NumberField({ nullable }) validationLoss!: number | null;
}

export class TrainingData {
  @IntegerField() people!: number;
  @IntegerField() transitions!: number;
  @IntegerField() calls!: number;
  @TextField({ nullable, about: 'The first period with a state.' }) from!: string | null;
  @TextField({ nullable }) to!: string | null;
}

class TrainedPlanner {
  @TextField() name!: string;
  @MapField(['string', 'number']) options!: OptionValues;
  @NumberField({ list, about: 'Of each action, by its number.' }) costs!: readonly number[];
}

class ActionReport {
  @IntegerField() action!: number;
  @TextField() name!: string;
  @IntegerField({ about: 'How many transitions had it.' }) listings!: number;
  @BooleanField() learned!: boolean;
  @ObjectField(Estimate, { nullable, about: 'On the next period, against doing nothing.' })
  listedEffect!: Estimate | null;
  @BooleanField({ optional: true }) helps?: boolean;
  @ObjectField(Harm, { optional: true }) harm?: Harm;
}

class Leak {
  @TextField() name!: string;
  @ChoiceField(KNOWLEDGE, { about: 'What it knew that it could not have known beforehand.' })
  knowledge!: string;
}

export class ReportView {
  @TextField({ about: 'For auto, the one chosen; "none" if there was nothing to learn from.' })
  method!: string;
  @TextField() requestedMethod!: string;
  @MapField(['string', 'number']) options!: OptionValues;
  @IntegerField() seed!: number;
  @NumberField() discount!: number;
  @NumberField() budgetShare!: number;
  @ObjectField(TrainingData) data!: TrainingData;
  @TextField({ list, optional: true, about: 'The columns that were allowed for row by row.' })
  covariates?: readonly string[];
  @ObjectField(Leak, { list, optional: true, about: 'Features filled in after the calls.' })
  leaks?: readonly Leak[];
  @TextField({ about: 'The evidence in plain words.' }) verdict!: string;
  @TextField({ list }) warnings!: readonly string[];
  @ObjectField(Evaluation, { nullable, about: 'On held-out people; null if they can bear none.' })
  evaluation!: Evaluation | null;
  @ObjectField(Harm, { optional: true, about: 'Whom randomised calls harm. They are not listed.' })
  harm?: Harm;
  @ObjectField(Rematch, { nullable, about: 'Against the model that was active.' })
  rematch!: Rematch | null;
  @ObjectField(MethodChoice, { nullable }) choice!: MethodChoice | null;
  @ObjectField(Portrait, { nullable }) portrait!: Portrait | null;
  @TextField({ nullable, about: 'What TensorFlow.js ran on, if a network was trained.' })
  backend!: string | null;
  @ObjectField(Epoch, { list, about: 'The learning curve.' }) curve!: readonly Epoch[];
  @ObjectField(TrainedPlanner, { nullable, about: 'A planner that was trained with the model.' })
  trainedPlanner!: TrainedPlanner | null;
  @ObjectField(ActionReport, { list, optional: true, about: 'The rest is about calls.' })
  otherActions?: readonly ActionReport[];
}
