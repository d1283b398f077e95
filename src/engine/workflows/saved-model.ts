import type { Model, ModelParts } from '../contracts/model.js';
import type { Policy } from '../contracts/planner.js';
import { InputError } from '../input-error.js';
import { checksum } from '../numeric/hash.js';
import type { Estimate } from '../numeric/statistics.js';
import type { Harm } from '../validity/harm.js';
import { profileFrom } from '../validity/recoding.js';
import type { ColumnProfile } from '../validity/recoding.js';
import { restoreModel } from './action-models.js';
import { blankModel, NO_METHOD } from './trained-model.js';
import type { TrainedModel, TrainingReport } from './trained-model.js';

const FORMAT = 'callplan-model';
const VERSION = 1;

interface Listed {
  readonly settings: unknown;
  readonly weights: Record<string, number[]>;
}

interface Content extends Listed {
  readonly report: TrainingReport;
  readonly method: string;
  readonly stateCount: number;
  readonly policy?: Listed;
  readonly columns?: readonly ColumnProfile[];
  readonly others?: readonly ((Listed & { readonly method: string }) | null)[];
}

interface Envelope {
  readonly format: string;
  readonly version: number;
  /** Of the content as compact JSON. It catches damage and hand edits, and is no signature. */
  readonly checksum: string;
  readonly content: Content;
}

function withWeights<A, B>(
  { settings, weights }: { settings: unknown; weights: Readonly<Record<string, A>> },
  convert: (values: A) => B,
): { settings: unknown; weights: Record<string, B> } {
  const converted = Object.entries(weights).map(
    ([name, values]) => [name, convert(values)] as const,
  );
  return { settings, weights: Object.fromEntries(converted) };
}

const listed = (parts: Policy): Listed => withWeights(parts, (values) => [...values]);
const typed = (parts: Listed): Policy => withWeights(parts, (list) => Float64Array.from(list));

/** One JSON document in UTF-8. JSON keeps every bit of a weight, so the model ranks as before. */
export function saveModel({ model, report, policy, columns }: TrainedModel): Uint8Array {
  const parts = model.parts();
  const content = {
    report,
    method: parts.method,
    stateCount: model.stateCount,
    ...listed(parts),
    policy: policy && listed(policy),
    columns,
    others: parts.others?.map((one) => one && { method: one.method, ...listed(one) }),
  };
  const envelope: Envelope = {
    format: FORMAT,
    version: VERSION,
    checksum: checksum(JSON.stringify(content)),
    content,
  };
  return new TextEncoder().encode(`${JSON.stringify(envelope)}\n`);
}

function parse(bytes: Uint8Array): Partial<Envelope> | null {
  try {
    return JSON.parse(new TextDecoder().decode(bytes)) as Partial<Envelope> | null;
  } catch {
    return null;
  }
}

/** A model that was saved with no profile of its columns has no finding of harm either. */
function upgraded(model: Model, report: TrainingReport): TrainedModel {
  const { evaluation, otherActions, warnings } = report;
  const isRandomised = !warnings.some((one) => one.startsWith('Propensities were estimated'));
  const harmOf = (effect: Estimate | null, below: number | null): { harm?: Harm } =>
    isRandomised && effect && effect.high < 0 ? { harm: { below, effect } } : {};
  const others = otherActions?.map((one) => ({
    ...one,
    helps: (one.listedEffect?.low ?? 0) > 0,
    ...harmOf(one.listedEffect, null),
  }));
  const harm = evaluation && harmOf(evaluation.listedEffect, evaluation.beatsRandom ? 0 : null);
  return {
    model,
    columns: model.features.map(profileFrom),
    report: {
      ...report,
      ...harm,
      ...(others && { otherActions: others }),
    },
  };
}

/** `name` is what error messages call the file. */
export function loadModel(bytes: Uint8Array, name = 'The file'): TrainedModel {
  const { format, version = VERSION, checksum: expected, content } = parse(bytes) ?? {};
  if (format !== FORMAT) {
    throw new InputError(`${name} is not a whole Callplan model. Give a file that Callplan saved.`);
  }
  if (version > VERSION) {
    throw new InputError(
      `${name} was saved by a newer Callplan (format ${version}). Upgrade to open it.`,
    );
  }
  if (!content || checksum(JSON.stringify(content)) !== expected) {
    throw new InputError(
      `${name} was changed or damaged after it was saved. Use a good copy, or train again.`,
    );
  }

  const { report, method, stateCount, policy, columns } = content;
  const others = content.others?.map(
    (one): ModelParts | null => one && { method: one.method, ...typed(one) },
  );
  const model =
    method === NO_METHOD
      ? blankModel(stateCount)
      : restoreModel({ method, ...typed(content), others });
  const trained = columns ? { model, report, columns } : upgraded(model, report);
  return policy ? { ...trained, policy: typed(policy) } : trained;
}
