import { ADVISORS } from './advisors';
import { BAD_SEASONS } from './bad-seasons';
import type { SimulationKind } from './simulation-kind';
import { WHAT_IF } from './what-if';

export const KINDS: readonly SimulationKind[] = [WHAT_IF, BAD_SEASONS, ADVISORS];
