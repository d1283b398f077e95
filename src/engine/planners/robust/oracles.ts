import type { Random } from '../../numeric/random.js';
import { exactAgent } from './exact-agent.js';
import { exactNature } from './exact-nature.js';
import type { Game, Oracles } from './game.js';
import { learnedOracles } from './learned-oracles.js';

export const ORACLE_KINDS = ['exact', 'learned'] as const;
export type OracleKind = (typeof ORACLE_KINDS)[number];

export async function oraclesFor(game: Game, kind: OracleKind, random: Random): Promise<Oracles> {
  if (kind === 'learned') return learnedOracles(game, random);
  return {
    agent: (settings) => exactAgent(game, settings, random),
    nature: (rankings) => exactNature(game, rankings, random),
  };
}
