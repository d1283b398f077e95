import type { Highs, ModelData } from 'highs';

export interface Variable {
  /** Its coefficient in the objective. */
  readonly weight: number;
  /** By default, from 0 with no upper limit. */
  readonly min?: number;
  readonly max?: number;
  readonly integer?: boolean;
}

/** min ≤ Σ coefficient × variable ≤ max. Each variable, given by its position, comes at most once. */
export interface Constraint {
  readonly terms: readonly (readonly [variable: number, coefficient: number])[];
  /** By default, no limit. */
  readonly min?: number;
  readonly max?: number;
}

export interface LinearProgram {
  readonly goal: 'minimise' | 'maximise';
  readonly variables: readonly Variable[];
  readonly constraints: readonly Constraint[];
}

export interface Optimum {
  readonly objective: number;
  /** Shape [variable]. */
  readonly values: Float64Array;
  /**
   * How fast the objective grows as each constraint's binding limit is raised, shape [constraint].
   * They mean nothing where a variable is an integer.
   */
  readonly duals: Float64Array;
}

/** Undefined if no values meet the constraints. */
export type Solver = (program: LinearProgram) => Optimum | undefined;

function modelData({ constants }: Highs, program: LinearProgram): ModelData {
  const { goal, variables, constraints } = program;
  const size = { numCols: variables.length, numRows: constraints.length };
  const terms = constraints.flatMap((constraint) => constraint.terms);
  const starts = [0];
  constraints.forEach((constraint, row) => starts.push(starts[row] + constraint.terms.length));
  const integrality = Int32Array.from(variables, ({ integer }) => (integer ? 1 : 0));
  return {
    ...size,
    sense: constants.objectiveSense[goal === 'minimise' ? 'minimize' : 'maximize'],
    colCost: variables.map(({ weight }) => weight),
    colLower: variables.map(({ min = 0 }) => min),
    colUpper: variables.map(({ max = Infinity }) => max),
    rowLower: constraints.map(({ min = -Infinity }) => min),
    rowUpper: constraints.map(({ max = Infinity }) => max),
    matrix: {
      ...size,
      format: 'csr',
      starts,
      indices: terms.map(([variable]) => variable),
      values: terms.map(([, coefficient]) => coefficient),
    },
    ...(integrality.includes(1) && { integrality }),
  };
}

function solveWith(highs: Highs, program: LinearProgram): Optimum | undefined {
  const { optimal, infeasible } = highs.constants.modelStatus;
  return highs.withModel(modelData(highs, program), (model) => {
    model.options.set({ output_flag: false, mip_rel_gap: 0 });
    const { modelStatus } = model.run();
    if (modelStatus === infeasible) return undefined;
    if (modelStatus !== optimal) {
      throw new Error(`A linear program has no optimum: HiGHS ended with status ${modelStatus}.`);
    }
    const { colValue, rowDual } = model.getSolution();
    return { objective: model.getObjectiveValue(), values: colValue, duals: rowDual };
  });
}

async function load(): Promise<Solver> {
  // The package's types describe its CommonJS build, in which the loader lies one level deeper.
  const loaded = (await import('highs')) as unknown as { default: () => Promise<Highs> };
  const highs = await loaded.default();
  return (program) => solveWith(highs, program);
}

let loading: Promise<Solver> | undefined;

/** HiGHS is megabytes of WebAssembly that few commands need, so it is loaded on first use. */
export function loadSolver(): Promise<Solver> {
  return (loading ??= load());
}
