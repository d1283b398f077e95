import { addScaled } from '../numeric/linear.js';
import { sum } from '../numeric/statistics.js';
import { highest, partOf, practiseWithAdvice } from './advice.js';
import type { Advised, Counsel, Judgement } from './advice.js';
import { grantedActions } from './budgeted-actions.js';
import type { Course } from './course.js';
import type { Outlook } from './environment.js';

const LEARNING_RATE = 0.1;

/** What one agent knows of one state. */
interface Entry {
  /** L: the worth of each action, if the best are taken afterwards. */
  readonly low: Float64Array;
  /** H: the worth of following each advisor from now on. */
  readonly high: Float64Array;
  visits: number;
}

interface Lesson {
  readonly state: string;
  readonly action: number;
  /** The advisors who proposed the action. */
  readonly followed: readonly number[];
  readonly reward: number;
  /** Absent at an episode's end. */
  readonly next?: string;
}

/** One agent's two tables. */
export class TwoLevelTables {
  private readonly entries = new Map<string, Entry>();

  constructor(
    private readonly actionCount: number,
    private readonly advisorCount: number,
    private readonly discount: number,
  ) {}

  at(state: string): Entry {
    let entry = this.entries.get(state);
    if (!entry) {
      const [low, high] = [new Float64Array(this.actionCount), new Float64Array(this.advisorCount)];
      this.entries.set(state, (entry = { low, high, visits: 0 }));
    }
    return entry;
  }

  /** L(s, a) moves toward r + γ max L(s′, ·), and H(s, d) toward r + γ H(s′, d), with no max. */
  learn({ state, action, followed, reward, next }: Lesson): void {
    const entry = this.at(state);
    const later = next === undefined ? undefined : this.at(next);
    const step = (value: number, onward = 0): number =>
      value + LEARNING_RATE * (reward + this.discount * onward - value);
    entry.low[action] = step(entry.low[action], later?.low[highest(later.low)]);
    for (const advisor of followed) {
      entry.high[advisor] = step(entry.high[advisor], later?.high[advisor]);
    }
    entry.visits++;
  }

  /**
   * The proposal with the greatest vote: its best advisor's H, plus the rest of its advisors' H over
   * the state's visits. So agreement counts at first, and the best advisor in the end.
   */
  vote(state: string, advice: readonly number[]): number {
    const { high, visits } = this.at(state);
    const votes = advice.map((action) => {
      const backers = [...high].filter((_, advisor) => advice[advisor] === action);
      const best = Math.max(...backers);
      return best + (sum(backers) - best) / Math.max(1, visits);
    });
    return advice[highest(votes)];
  }

  /** H, averaged over states by their visits. */
  trust(): number[] {
    const entries = [...this.entries.values()];
    const total = sum(entries.map(({ visits }) => visits));
    const mean = new Float64Array(this.advisorCount);
    for (const { high, visits } of entries) addScaled(mean, visits / total, high);
    return [...mean];
  }
}

/**
 * MA-TLQL (Subramanian et al.), with tables. An agent's state is what it observes and what the
 * others did, each rounded to a whole number.
 */
export function learnByTables<State>(environment: Advised<State>, course: Course): Counsel {
  const { agents, discount, random } = course;
  const { observations, costs } = environment.observe(environment.start(random));
  const inputs = observations.length / agents;
  const tables = Array.from(
    { length: agents },
    () => new TwoLevelTables(costs.length, environment.advisorCount, discount),
  );
  const stateOf = (outlook: Outlook, others: Float32Array, agent: number): string =>
    partOf(outlook.observations, agent, inputs).reduce(
      (key, seen) => `${key} ${Math.round(seen)}`,
      String(Math.round(others[agent])),
    );
  const judge = (outlook: Outlook, others: Float32Array): Judgement => ({
    amongAdvice: (agent, advice) => tables[agent].vote(stateOf(outlook, others, agent), advice),
    alone: (agent) => highest(tables[agent].at(stateOf(outlook, others, agent)).low),
  });

  let lastOthers = environment.others(new Uint8Array(agents));
  for (const [, step] of practiseWithAdvice(environment, judge, course)) {
    tables.forEach((table, agent) => {
      table.learn({
        state: stateOf(step.before, step.others, agent),
        action: step.actions[agent],
        followed: step.followed[agent],
        reward: step.rewards[agent],
        next: step.ended ? undefined : stateOf(step.after, step.others, agent),
      });
    });
    lastOthers = step.others;
  }
  return {
    trust: tables.map((table) => table.trust()),
    act(outlook) {
      const judgement = judge(outlook, lastOthers);
      const wishes = tables.map((_, agent) => judgement.alone(agent));
      return grantedActions(wishes, outlook, random);
    },
  };
}
