import { InputError } from '../../input-error.js';
import { loadSolver } from '../../numeric/linear-program.js';
import type { Constraint, LinearProgram, Solver } from '../../numeric/linear-program.js';

const TOLERANCE = 1e-6;
/** Frozen coverage may move this far, so that rounding never leaves a program infeasible. */
const PLAY = 1e-9;

export interface Payoff {
  readonly covered: number;
  readonly uncovered: number;
}

/** A security game. Covering a target must help the defender and hurt the attacker. */
export interface Game {
  /** Shape [target]. */
  readonly defender: readonly Payoff[];
  /** Absent in a zero-sum game, whose refinement is the lexicographic max-min. */
  readonly attacker?: readonly Payoff[];
  /** The targets that each joint schedule covers, each once. */
  readonly schedules: readonly (readonly number[])[];
}

export interface Refined {
  /** The chance of each schedule, and of each target's being covered. */
  readonly mix: Float64Array;
  readonly coverage: Float64Array;
  /** The defender's, in the order in which the attacker prefers the targets. */
  readonly utilities: readonly number[];
}

/** The attacker's favourites have been frozen, and no other target may come to tempt them more. */
interface Restriction {
  readonly frozen: ReadonlyMap<number, number>;
  readonly ceiling: number;
}

/** A solution, and the targets that are attacked next in it. */
interface Step extends Omit<Refined, 'utilities'> {
  readonly attacked: readonly number[];
  readonly level: number;
}

const utility = ({ covered, uncovered }: Payoff, coverage: number): number =>
  uncovered + coverage * (covered - uncovered);

function beats(a: readonly number[], b: readonly number[]): boolean {
  const first = a.findIndex((value, i) => Math.abs(value - b[i]) > TOLERANCE);
  return first >= 0 && a[first] > b[first];
}

/** The variables are each target's coverage, the attacker's best utility, and then the mix. */
class Refinement {
  private readonly attacker: readonly Payoff[];
  private readonly targets: number[];
  private readonly mixing: Constraint[];

  constructor(
    private readonly game: Game,
    private readonly solve: Solver,
  ) {
    const { defender, attacker, schedules } = game;
    this.attacker =
      attacker ?? defender.map((own) => ({ covered: -own.covered, uncovered: -own.uncovered }));
    this.targets = [...defender.keys()];
    const first = defender.length + 1;
    const covers = this.targets.map((target): [number, number][] => [[target, -1]]);
    schedules.forEach((covered, j) => {
      for (const target of covered) covers[target].push([first + j, 1]);
    });
    this.mixing = [
      ...covers.map((terms) => ({ terms, min: 0, max: 0 })),
      { terms: schedules.map((_, j) => [first + j, 1] as const), min: 1, max: 1 },
    ];
  }

  refine(restriction: Restriction): Refined {
    const free = this.targets.filter((target) => !restriction.frozen.has(target));
    const steps = this.game.attacker
      ? this.minimalBestSets(restriction, free)
      : [this.worstOff(restriction, free)];
    const outcomes = steps.map(({ attacked, level, mix, coverage }): Refined => {
      const utilities = attacked.map((t) => utility(this.game.defender[t], coverage[t]));
      if (attacked.length === free.length) return { mix, coverage, utilities };
      const frozen = new Map(restriction.frozen);
      for (const target of attacked) frozen.set(target, coverage[target]);
      const rest = this.refine({ frozen, ceiling: this.game.attacker ? level + PLAY : Infinity });
      return { ...rest, utilities: [...utilities, ...rest.utilities] };
    });
    return outcomes.reduce((best, one) => (beats(one.utilities, best.utilities) ? one : best));
  }

  /** Zero-sum: a dual above 0 proves that a target is among the worst off in every optimum. */
  private worstOff(restriction: Restriction, free: readonly number[]): Step {
    const best = this.optimise(restriction, free, { lowest: true });
    if (!best) throw new Error('A restricted game has no solution.');
    return { ...best, attacked: free.filter((_, row) => Math.abs(best.duals[row]) > TOLERANCE) };
  }

  /** General-sum: of the targets that are best to have attacked, the least sets that go together. */
  private minimalBestSets(restriction: Restriction, free: readonly number[]): Step[] {
    const worth = (target: number, { coverage }: Pick<Step, 'coverage'>): number =>
      utility(this.game.defender[target], coverage[target]);
    const options = free.flatMap((target) => {
      const best = this.optimise(restriction, free, { attacked: target, covering: target });
      return best ? [{ ...best, target, worth: worth(target, best) }] : [];
    });
    const most = Math.max(...options.map((option) => option.worth));
    const best = options.filter((option) => option.worth > most - TOLERANCE);
    const steps = best.map((option): Step => {
      const { target, coverage, level } = option;
      const frozen = new Map(restriction.frozen).set(target, coverage[target]);
      const inseparable = (other: number): boolean => {
        if (other === target) return true;
        if (Math.abs(worth(other, option) - most) > TOLERANCE) return false;
        const aim = { attacked: target, covering: other };
        const apart = this.optimise({ ...restriction, frozen }, free, aim) ?? option;
        return utility(this.attacker[other], apart.coverage[other]) > level - TOLERANCE;
      };
      return { ...option, attacked: best.map((other) => other.target).filter(inseparable) };
    });
    const within = (a: Step, b: Step): boolean => a.attacked.every((t) => b.attacked.includes(t));
    const bySize = steps.toSorted((a, b) => a.attacked.length - b.attacked.length);
    return bySize.filter((step, i) => !bySize.slice(0, i).some((other) => within(other, step)));
  }

  /** Either the attacker's lowest best utility, or the most coverage while a target is attacked. */
  private optimise(
    { frozen, ceiling }: Restriction,
    free: readonly number[],
    aim: { lowest?: true; attacked?: number; covering?: number },
  ): (Omit<Step, 'attacked'> & { duals: Float64Array }) | undefined {
    const level = this.targets.length;
    const tempting = free.map((target): Constraint => {
      const { covered, uncovered } = this.attacker[target];
      const terms = [[target, covered - uncovered] as const, [level, -1] as const];
      return { terms, max: -uncovered, min: target === aim.attacked ? -uncovered : undefined };
    });
    const program: LinearProgram = {
      goal: 'maximise',
      variables: [
        ...this.targets.map((target) => ({
          weight: +(target === aim.covering),
          min: (frozen.get(target) ?? 0) - PLAY,
          max: (frozen.get(target) ?? 1) + PLAY,
        })),
        { weight: aim.lowest ? -1 : 0, min: -Infinity, max: ceiling },
        ...this.game.schedules.map(() => ({ weight: 0 })),
      ],
      constraints: [...tempting, ...this.mixing],
    };
    const optimum = this.solve(program);
    if (!optimum) return undefined;
    const { values, duals } = optimum;
    const [coverage, mix] = [values.slice(0, level), values.slice(level + 1)];
    return { coverage, mix, duals, level: values[level] };
  }
}

function checkGame({ defender, attacker, schedules }: Game): void {
  const opposed =
    defender.every(({ covered, uncovered }) => covered > uncovered) &&
    (attacker?.every(({ covered, uncovered }) => covered < uncovered) ?? true);
  if (!opposed || defender.length === 0 || (attacker ?? defender).length !== defender.length) {
    throw new InputError(
      'Give each target payoffs by which covering it helps the defender and hurts the attacker.',
    );
  }
  const isSet = (targets: readonly number[]): boolean =>
    new Set(targets.filter((target) => target in defender)).size === targets.length;
  if (schedules.length === 0 || !schedules.every(isSet)) {
    throw new InputError('Give one or more schedules, each of different targets counted from 0.');
  }
}

/**
 * The strong Stackelberg equilibrium that no other dominates (the dissertation's chapter 11): it is
 * best for the defender at the attacker's first choice, then at their second, and so on.
 */
export async function refineEquilibrium(game: Game): Promise<Refined> {
  checkGame(game);
  return new Refinement(game, await loadSolver()).refine({ frozen: new Map(), ceiling: Infinity });
}
