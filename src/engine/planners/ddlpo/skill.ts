import type { Policy } from '../../contracts/planner.js';
import { networksFromWeights, networksToWeights } from './networks.js';
import type { Networks } from './networks.js';
import type { Lens } from './profiles.js';

/** All that training leaves: the networks, and how arms must be shown to them. */
export interface Skill {
  readonly networks: Networks;
  readonly lens: Lens;
}

export function skillToPolicy({ networks, lens }: Skill): Policy {
  return { settings: lens, weights: networksToWeights(networks) };
}

export function skillFromPolicy({ settings, weights }: Policy): Skill {
  return { networks: networksFromWeights(weights), lens: settings as Lens };
}
