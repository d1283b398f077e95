import { AUTO, methodNamed, METHODS, PLANNERS } from '../../engine/catalogue.js';
import { resolveOptions } from '../../engine/contracts/options.js';
import {
  BooleanField,
  ChoiceField,
  IdField,
  IntegerField,
  MapField,
  TextField,
  TimeField,
} from '../platform/http/fields.js';
import { checkField } from '../platform/http/problem.js';
import type { Plain } from '../platform/plain.js';
import type { Program } from '../programs/program.entity.js';
import type { ModelVersion } from './model-version.entity.js';
import { ReportView } from './report.dto.js';

const optional = true;

export class MethodOrder {
  @ChoiceField(METHODS.map(({ name }) => name), { optional, about: 'auto by default.' })
  method?: string;
  @MapField(['string', 'number'], { optional, about: "The method's own, as in the catalogue." })
  options?: Record<string, string | number>;
  @IntegerField({ min: 0, optional, about: "By default, the program's." }) seed?: number;
}

export class NewModel extends MethodOrder {
  @ChoiceField(PLANNERS.map(({ name }) => name), {
    optional,
    about: "One to train with it, as for a trial's arm. By default, the program's.",
  })
  planner?: string;
  @MapField(['string', 'number'], { optional }) plannerOptions?: Record<string, string | number>;
}

export function checkOptions({ method = AUTO.name, options }: Plain<MethodOrder>): void {
  checkField('options', () => resolveOptions(methodNamed(method), options));
}

export class ActiveModel {
  @IdField({ nullable: true, about: 'Null for none: lists are then drawn at random.' })
  modelId!: string | null;
}

export class ModelView extends ReportView {
  @IdField() id!: string;
  @IntegerField() version!: number;
  @BooleanField() active!: boolean;
  @TextField() createdBy!: string;
  @TimeField() createdAt!: Date;
  @TimeField({ nullable: true }) activatedAt!: Date | null;
}

export function modelView(model: ModelVersion, { activeModelId }: Program): Plain<ModelView> {
  const { id, version, report, createdBy, createdAt, activatedAt } = model;
  const { people, transitions, calls, periods } = report.data;
  const data = { people, transitions, calls, from: periods?.from ?? null, to: periods?.to ?? null };
  const active = id === activeModelId;
  return { id, version, active, ...report, data, createdBy, createdAt, activatedAt };
}
