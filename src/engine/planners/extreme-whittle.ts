import { extremeArms } from '../bandit/optimism.js';
import { whittleIndices } from '../bandit/whittle.js';
import type { Planner } from '../contracts/planner.js';
import { valueFromRegions, width } from './online/optimistic.js';

const options = { width };

export const extremeWhittle: Planner<typeof options> = {
  name: 'extreme-whittle',
  description:
    "A baseline for uc-whittle: from each person's own history, it assumes the best of a call and the worst of none.",
  options,
  advanced: true,
  needs: [],
  ground: 'ranked',

  value: (situation) =>
    valueFromRegions(situation, (region) => whittleIndices(extremeArms(region), situation).indices),
};
