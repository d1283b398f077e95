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

const [list, nullable, optional] = [true, true, true];

export class NewHealthCheck {
  @IdField({ optional, about: 'The active model by default.' }) modelId?: string;
  @IdField({ optional, about: 'A model whose list is compared with its own.' })
  otherModelId?: string;
}

class CheckedModel {
  @TextField() method!: string;
  @TextField({ nullable }) trainedThrough!: string | null;
}

class PeriodFit {
  @TextField() period!: string;
  @BooleanField({ about: 'False if the model learned from this period.' }) unseen!: boolean;
  @IntegerField() transitions!: number;
  @NumberField({ about: 'Mean engagement, from 0 to 1.' }) predicted!: number;
  @NumberField() observed!: number;
  @ObjectField(Estimate, { about: 'observed − predicted.' }) gap!: Estimate;
  @NumberField() squaredError!: number;
}

class FeatureDrift {
  @TextField() feature!: string;
  @NumberField({ about: 'The population stability index; 0.25 is a large shift.' })
  stability!: number;
  @BooleanField() drifted!: boolean;
}

class Drift {
  @TextField({ about: 'The periods compared.' }) earlier!: string;
  @TextField() later!: string;
  @NumberField({ about: 'Mean engagement in each.' }) before!: number;
  @NumberField() after!: number;
  @ObjectField(Estimate) change!: Estimate;
  @BooleanField() drifted!: boolean;
  @ObjectField(FeatureDrift, { list }) features!: readonly FeatureDrift[];
}

class Agreement {
  @IntegerField({ about: 'Those eligible.' }) people!: number;
  @IntegerField() k!: number;
  @NumberField({ about: "The share of one model's top K who are in the other's." })
  precisionAtK!: number;
  @NumberField() byChance!: number;
  @NumberField({ nullable }) rankCorrelation!: number | null;
}

export class ModelHealth {
  @ObjectField(CheckedModel, {
    nullable,
    about: "Null where the calibration is of an audit's own model.",
  })
  model!: CheckedModel | null;
  @ObjectField(PeriodFit, { list }) calibration!: readonly PeriodFit[];
  @ObjectField(Drift, { nullable, about: 'Null if there are no newer data.' }) drift!: Drift | null;
  @ObjectField(Agreement, { nullable }) agreement!: Agreement | null;
  @BooleanField({ nullable }) retrainingDue!: boolean | null;
  @TextField({ list }) reasons!: readonly string[];
}

export class HealthCheckView {
  @IdField() id!: string;
  @IdField() modelId!: string;
  @IdField({ nullable }) otherModelId!: string | null;
  @ObjectField(ModelHealth) health!: ModelHealth;
  @TimeField() createdAt!: Date;
}
