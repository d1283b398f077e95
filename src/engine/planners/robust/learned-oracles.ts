import { asMultiArms } from '../../bandit/multi-arms.js';
import { CALLS_ONLY } from '../../contracts/planner.js';
import { applyNetwork } from '../../neural/network.js';
import { loadTensorFlow } from '../../neural/tensorflow.js';
import type { TensorFlow } from '../../neural/tensorflow.js';
import { addScaled } from '../../numeric/linear.js';
import type { Random } from '../../numeric/random.js';
import { priceFor } from '../ddlpo/act.js';
import { Agent } from '../ddlpo/agent.js';
import { initialNetworks, priced } from '../ddlpo/networks.js';
import type { Networks } from '../ddlpo/networks.js';
import { describe, inputWidth, profilesOf, typicalEffect, UNSHAPED } from '../ddlpo/profiles.js';
import type { Profiles } from '../ddlpo/profiles.js';
import type { Team } from '../ddlpo/rollout.js';
import { Adversary } from './adversary.js';
import { armsAt, drawFrom, evenSetting, kicked, rankingBy } from './game.js';
import type { Game, Mix, Oracles, Ranking, Setting } from './game.js';
import { budgetFor, musterCells, Squad } from './squad.js';

/** People in one rollout, over all its teams. */
const PEOPLE = 150;
/** Player B has a choice to learn for every row, so it needs more. */
const CONTESTANTS = 300;
const UNITS = 24;
const LEARNING_RATE = 0.01;
/** For each reply. They are few, since it goes on from earlier replies. */
const EPOCHS = 8;

/** What DDLPO is shown of the groups: their dynamics at the setting that it expects of nature. */
interface View {
  readonly setting: Setting;
  readonly profiles: Profiles;
}

/** DDLPO as the planner, and MA-DDLPO as nature. Each use of DDLPO goes on from the last one's networks. */
class LearnedOracles implements Oracles {
  private networks: Networks;
  private readonly unit: number;

  constructor(
    private readonly tf: TensorFlow,
    private readonly game: Game,
    private readonly random: Random,
  ) {
    const layout = { width: inputWidth(2), hiddenWidth: 2, actionCount: 2, units: UNITS };
    this.networks = initialNetworks(layout, random);
    const anywhere = evenSetting(game, 0).map(() => random.uniform());
    this.unit = typicalEffect(this.viewOf(anywhere).profiles, CALLS_ONLY);
  }

  agent(settings: Mix<Setting>): Ranking {
    const { game, random } = this;
    const centre = evenSetting(game, 0);
    for (const { pure, chance } of settings) addScaled(centre, chance, pure);
    const view = this.viewOf(centre);
    const teamOf = (cells: Int32Array): Team => {
      const setting = drawFrom(settings, random);
      return this.teamOf(new Squad(game, cells, (row) => setting[row], random), view);
    };
    this.practise((agent, done) => agent.epoch(() => this.muster().map(teamOf), done));
    return this.policyAt(this.networks, view).ranking;
  }

  /**
   * In turn, player A learns to act well under player B's chances, and B learns to widen A's lead
   * over the planner's mix. So B holds still between the updates of λ.
   */
  nature(rankings: Mix<Ranking>, settings: Mix<Setting>): Setting {
    const { game, random } = this;
    const adversary = new Adversary(
      this.tf,
      game,
      kicked(game, drawFrom(settings, random), random),
      random,
    );
    try {
      this.practise((agent, done) => {
        const view = this.viewOf(adversary.setting());
        const teamOf = (cells: Int32Array): Team =>
          this.teamOf(adversary.squadOf(cells, random), view);
        agent.epoch(() => this.muster().map(teamOf), done);
        const { ranking, price } = this.policyAt(agent.networks(), view);
        const encounters = this.muster(CONTESTANTS).flatMap((cells) =>
          adversary.contest(cells, { informed: ranking, planner: drawFrom(rankings, random) }),
        );
        adversary.improve(encounters, this.unit * price, done);
      });
      // Regret peaks at corners, so each row goes to the end that it leans toward.
      return adversary.setting().map(Math.round);
    } finally {
      adversary.dispose();
    }
  }

  private practise(epoch: (agent: Agent, done: number) => void): void {
    const task = { costs: CALLS_ONLY, discount: this.game.discount, unit: this.unit };
    const agent = new Agent(
      this.tf,
      this.networks,
      { ...task, learningRate: LEARNING_RATE },
      this.random,
    );
    try {
      for (let done = 1; done <= EPOCHS; done++) epoch(agent, done / EPOCHS);
      this.networks = agent.networks();
    } finally {
      agent.dispose();
    }
  }

  private muster(people = PEOPLE): Int32Array[] {
    const teams = [musterCells(this.game, this.random)];
    while (teams.length * teams[0].length < people) teams.push(musterCells(this.game, this.random));
    return teams;
  }

  /**
   * Only the critic sees what nature has really chosen. Half of the teams have any budget: a list
   * reaches far down a ranking in some periods, and at one price those cells would never be tried.
   */
  private teamOf(squad: Squad, view: View): Team {
    return {
      size: squad.cells.length,
      budget: this.random.chance(0.5)
        ? squad.budget
        : squad.cells.length * this.random.between(0.05, 0.8),
      observe: () => this.inputsOf(squad.cells, view),
      hidden: () =>
        Float32Array.from(
          squad.places.map((place, slot) => place - view.setting[squad.rowAt(slot)]),
        ),
      step: (actions) => squad.move(actions).map(({ reward }) => reward),
    };
  }

  private viewOf(setting: Setting): View {
    return { setting, profiles: profilesOf(asMultiArms(armsAt(this.game, setting))) };
  }

  private inputsOf(cells: Int32Array, { profiles }: View): Float32Array {
    const size = profiles.knots;
    const groups = cells.map((cell) => Math.floor(cell / size));
    const levels = [...cells].map((cell) => (cell % size) / (size - 1));
    return describe(profiles, groups, levels, { unit: this.unit, shape: UNSHAPED });
  }

  /** Ranks cells by the critic's worth of a call, at the λ-network's price for the start. */
  private policyAt(networks: Networks, view: View): { ranking: Ranking; price: number } {
    const { game, random } = this;
    const acting = { networks, chooser: 'knapsack', costs: CALLS_ONLY } as const;
    const cells = musterCells(game, random);
    const price = priceFor(this.inputsOf(cells, view), budgetFor(game, cells), acting);
    const count = game.start.length;
    const inputs = this.inputsOf(Int32Array.from(game.start.keys()), view);
    const asExpected = new Float32Array(2 * count);
    const worths = applyNetwork(networks.critic, priced(count, price, inputs, asExpected));
    return { ranking: rankingBy(worths.filter((_, slot) => slot % 2 === 1)), price };
  }
}

export async function learnedOracles(game: Game, random: Random): Promise<Oracles> {
  return new LearnedOracles(await loadTensorFlow(), game, random);
}
