import type { Arms } from '../engine/bandit/arms.js';
import { InputError } from '../engine/input-error.js';
import { readJson } from './json.js';
import { formatCount, LIMITS } from './limits.js';
import { shortened } from './report.js';
import { fileSource } from './source.js';

/** Wide enough for probabilities that were rounded to six places. */
const ROW_SUM_TOLERANCE = 1e-5;
const LONGEST_QUOTE = 100;

export interface NamedArm {
  readonly name: string | number;
  readonly discount: number;
  readonly rewards: Float64Array;
  /** Just this one. */
  readonly arms: Arms;
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

function isList(value: unknown): value is unknown[] {
  return Array.isArray(value);
}

function isNumber(value: unknown): value is number {
  return typeof value === 'number' && Number.isFinite(value);
}

function quoted(value: unknown): string {
  return shortened(JSON.stringify(value), LONGEST_QUOTE);
}

function readRow(row: unknown, size: number, where: string): number[] {
  if (!isList(row) || row.length !== size) {
    throw new InputError(`${where} must list ${size} probabilities, one for each reward.`);
  }
  const chances = row.map((chance, to) => {
    if (isNumber(chance) && chance >= 0 && chance <= 1) return chance;
    throw new InputError(
      `${where}, column ${to}: ${quoted(chance)} is not a probability. Give a number from 0 to 1.`,
    );
  });
  const total = chances.reduce((a, b) => a + b);
  if (Math.abs(total - 1) > ROW_SUM_TOLERANCE) {
    throw new InputError(
      `${where} sums to ${Number(total.toPrecision(8))}. Make each row sum to 1.`,
    );
  }
  return chances.map((chance) => chance / total);
}

function readMatrix(matrix: unknown, size: number, where: string): number[] {
  if (!isList(matrix) || matrix.length !== size) {
    throw new InputError(
      `${where} must be a matrix of ${size} rows, one for each reward, as [from][to].`,
    );
  }
  return matrix.flatMap((row, from) => readRow(row, size, `${where} row ${from}`));
}

function readArm(arm: unknown, place: string): NamedArm {
  if (!isRecord(arm))
    throw new InputError(
      `${place} must be an object with name, discount, rewards, passive and active.`,
    );
  const { name, discount, rewards } = arm;
  if (typeof name !== 'string' && !isNumber(name))
    throw new InputError(`${place} has no "name". Give it one.`);
  const where = `${place} (${quoted(name)})`;
  if (!isNumber(discount) || discount < 0 || discount >= 1) {
    throw new InputError(`${where}: "discount" must be a number from 0 up to, but not, 1.`);
  }
  if (!isList(rewards) || rewards.length === 0 || !rewards.every(isNumber)) {
    throw new InputError(`${where}: "rewards" must list one number for each state.`);
  }
  const stateCount = rewards.length;
  if (stateCount > LIMITS.armStates) {
    throw new InputError(
      `${where} has ${formatCount(stateCount)} states, and the limit is ${formatCount(LIMITS.armStates)}. Merge some.`,
    );
  }
  const rows = ['passive', 'active'].flatMap((key) =>
    readMatrix(arm[key], stateCount, `${where}, "${key}"`),
  );
  return {
    name,
    discount,
    rewards: Float64Array.from(rewards),
    arms: { stateCount, transitions: Float64Array.from(rows) },
  };
}

/** Reads `{"arms": [{name, discount, rewards, passive, active}]}`. Places are counted from 0. */
export async function readArms(path: string): Promise<NamedArm[]> {
  const content = await readJson(fileSource(path));
  if (!isRecord(content) || !isList(content.arms)) {
    throw new InputError(`${path} has no list named "arms". Write {"arms": [...]}.`);
  }
  return content.arms.map((arm, position) => readArm(arm, `${path}, arm ${position}`));
}
