import { BASES, FINDINGS } from '../../engine/workflows/audit/verdict.js';
import { ModelHealth } from '../model-health/model-health.dto.js';
import { Estimate } from '../models/report.dto.js';
import { Operations } from '../operations/operations.dto.js';
import {
  BooleanField,
  ChoiceField,
  IdField,
  IntegerField,
  NumberField,
  ObjectField,
  TextField,
  TimeField,
} from '../platform/http/fields.js';
import type { Plain } from '../platform/plain.js';
import { PeriodField } from '../programs/calendar.js';
import type { Audit } from './audit.entity.js';
import { Equity, HorizonEffect, IsolatedCall, Missing, Overlap } from './effects.dto.js';
import { ArmResult, TrialDesign } from './trial-findings.dto.js';

const [list, nullable, optional] = [true, true, true];
const FORMATS = ['html', 'json', 'csv', 'xlsx'] as const;

export class NewAudit {
  @TextField({ optional }) title?: string;
  @PeriodField({ optional, about: 'The first period whose calls count. By default, the earliest.' })
  from?: string | number;
  @PeriodField({ optional, about: 'The last. By default, the latest.' }) to?: string | number;
  @TextField({ list, optional, about: "By default, all of the user's." }) sites?: string[];
  @IdField({ optional, about: 'A trial to analyse. Its periods are then the default.' })
  trialId?: string;
  @TextField({ optional, about: 'For a trial whose arms came from a file: the control.' })
  control?: string;
  @IdField({ optional, about: "A model whose list is compared with the active one's." })
  otherModelId?: string;
}

export class AuditExportQuery {
  @ChoiceField(FORMATS, { optional, about: 'html by default.' }) format: (typeof FORMATS)[number] =
    'html';
}

class AuditVerdict {
  @ChoiceField(FINDINGS) finding!: (typeof FINDINGS)[number];
  @ChoiceField(BASES) basis!: (typeof BASES)[number];
  @TextField() headline!: string;
  @TextField({ list }) details!: readonly string[];
}

class AuditCoverage {
  @ChoiceField(['week', 'period']) unit!: string;
  @TextField() from!: string;
  @TextField() to!: string;
  @TextField({ about: 'The last period whose states were known.' }) dataCutoff!: string;
  @TextField({ list, about: 'Empty if all.' }) sites!: readonly string[];
  @IntegerField() people!: number;
  @IntegerField({ nullable, about: 'The people that the effects come from, if not all.' })
  sample!: number | null;
  @IntegerField() stateCount!: number;
  @IntegerField() seed!: number;
}

class ActionEffect {
  @IntegerField() horizon!: number;
  @ObjectField(Estimate, { nullable, about: 'For those listed.' }) listedEffect!: Estimate | null;
  @ObjectField(Estimate, { nullable }) averageEffect!: Estimate | null;
}

class ActionAudit {
  @IntegerField() action!: number;
  @TextField() name!: string;
  @NumberField({ nullable, about: 'In calls.' }) cost!: number | null;
  @IntegerField() listed!: number;
  @IntegerField() reached!: number;
  @TextField({ nullable }) obstacle!: string | null;
  @ObjectField(ActionEffect, { list, about: 'Against doing nothing, shortest first.' })
  effects!: readonly ActionEffect[];
  @TextField({ list }) warnings!: readonly string[];
}

/** What `callplan audit --json` writes. */
class AuditFigures {
  @BooleanField({
    optional,
    about: "True in a viewer's copy: counts carry noise, and small groups are left out.",
  })
  approximate?: boolean;
  @ObjectField(AuditVerdict) verdict!: AuditVerdict;
  @ObjectField(Estimate, { nullable, about: 'In the next period, for an average person.' })
  callEffect!: Estimate | null;
  @ObjectField(Estimate, { nullable, about: 'In the next period, for those listed.' })
  listedEffect!: Estimate | null;
  @TextField({ list }) warnings!: readonly string[];
  @ObjectField(AuditCoverage) coverage!: AuditCoverage;
  @TextField({ list, optional, about: 'The columns that were allowed for row by row.' })
  covariates?: readonly string[];
  @ObjectField(ArmResult, { list, optional, about: 'Each arm against the control.' })
  trial?: readonly ArmResult[];
  @ObjectField(TrialDesign, { optional }) trialDesign?: TrialDesign;
  @ObjectField(Overlap) overlap!: Overlap;
  @TextField({ nullable, about: 'Why no effect is given, if none is.' }) obstacle!: string | null;
  @ObjectField(HorizonEffect, { list, about: 'Shortest first.' })
  effects!: readonly HorizonEffect[];
  @ObjectField(IsolatedCall, { nullable }) isolatedCall!: IsolatedCall | null;
  @ObjectField(Missing, { nullable }) missing!: Missing | null;
  @ObjectField(ActionAudit, { list, optional, about: 'Where there are actions besides a call.' })
  actions?: readonly ActionAudit[];
  @ObjectField(Equity, { list }) equity!: readonly Equity[];
  @ObjectField(ModelHealth) health!: ModelHealth;
  @ObjectField(Operations) operations!: Operations;
}

export class AuditView {
  @IdField() id!: string;
  @IdField() programId!: string;
  @TextField() title!: string;
  @IdField({ nullable }) trialId!: string | null;
  @ObjectField(AuditCoverage) coverage!: AuditCoverage;
  @ObjectField(AuditVerdict) verdict!: AuditVerdict;
  @TimeField({ about: 'When its data were read.' }) createdAt!: Date;
}

export class WholeAudit extends AuditView {
  @ObjectField(AuditFigures) figures!: AuditFigures;
}

export function auditView({
  id,
  programId,
  title,
  trialId,
  coverage,
  verdict,
  createdAt,
}: Audit): Plain<AuditView> {
  return { id, programId, title, trialId, coverage, verdict, createdAt };
}
