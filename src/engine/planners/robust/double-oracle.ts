import type { Arms } from '../../bandit/arms.js';
import { dot } from '../../numeric/linear.js';
import { loadSolver } from '../../numeric/linear-program.js';
import { equilibrium, mixOf } from './equilibrium.js';
import { armsAt, evenSetting, informedRanking } from './game.js';
import type { Game, Mix, Oracles, Ranking, Setting } from './game.js';
import { Play } from './play.js';

/** The pessimistic, mean and optimistic settings, with which both sides begin. */
const OPENINGS = [0, 0.5, 1];
/** It stops once neither side's reply moves the regret by this share of it, several times running. */
const TOLERANCE = 0.005;
const PATIENCE = 3;

/** The strategies found so far, and the value of each pair. */
class Table {
  readonly rankings: Ranking[] = [];
  readonly settings: Setting[] = [];
  private readonly rows: { arms: Arms; informed: number; values: number[] }[] = [];
  private readonly play: Play;

  constructor(private readonly game: Game) {
    this.play = new Play(game);
  }

  addRanking(ranking: Ranking): void {
    this.rankings.push(ranking);
    for (const { arms, values } of this.rows) values.push(this.play.value(arms, ranking));
  }

  addSetting(setting: Setting): void {
    const arms = armsAt(this.game, setting);
    const valueOf = (ranking: Ranking): number => this.play.value(arms, ranking);
    const informed = valueOf(informedRanking(arms, this.game));
    this.settings.push(setting);
    this.rows.push({ arms, informed, values: this.rankings.map(valueOf) });
  }

  /** Shape [setting][ranking]. The index policy is not quite optimal, so a better ranking replaces it. */
  regrets(): number[][] {
    return this.rows.map(({ informed, values }) => {
      const best = Math.max(informed, ...values);
      return values.map((value) => best - value);
    });
  }
}

export interface Solution {
  readonly rankings: Mix<Ranking>;
  /** The worst regret of the mix over the settings that nature found. */
  readonly regret: number;
  /** For each round, the regret of its mix against nature's reply, or the worst known if that is more. */
  readonly rounds: readonly number[];
}

/** RR-DPO's outer loop: solve the game among known strategies, add each side's reply, and repeat. */
export async function doubleOracle(
  game: Game,
  oracles: Oracles,
  maxRounds: number,
  onRound?: (done: number) => void,
): Promise<Solution> {
  const solve = await loadSolver();
  const table = new Table(game);
  for (const setting of OPENINGS.map((place) => evenSetting(game, place))) {
    table.addSetting(setting);
    table.addRanking(informedRanking(armsAt(game, setting), game));
  }

  const rounds: number[] = [];
  let solved = equilibrium(table.regrets(), solve);
  for (let idle = 0; rounds.length < maxRounds && idle < PATIENCE;) {
    const { agent, nature, regret } = solved;
    const settings = mixOf(table.settings, nature);
    table.addSetting(oracles.nature(mixOf(table.rankings, agent), settings));
    table.addRanking(oracles.agent(settings));
    const regrets = table.regrets();

    const upper = Math.max(...regrets.map((row) => dot(agent, row)));
    const replied = regrets.map((row) => row[agent.length]);
    const lower = Math.min(regret, dot(nature, replied));
    idle = upper - lower <= TOLERANCE * regret ? idle + 1 : 0;
    rounds.push(upper);
    onRound?.(rounds.length / maxRounds);
    solved = equilibrium(regrets, solve);
  }
  return { rankings: mixOf(table.rankings, solved.agent), regret: solved.regret, rounds };
}
