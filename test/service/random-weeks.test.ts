import { afterEach, expect, it } from 'vitest';
import { Random } from '../../src/engine/numeric/random.js';
import { onEachBackend } from './support/backends.js';
import { START, useService } from './support/service.js';
import { checkInvariants } from './weeks/invariants.js';
import { STEP_NAMES, STEPS } from './weeks/steps.js';
import { World } from './weeks/world.js';

const STEPS_TAKEN = 150;
/** `CALLPLAN_SEEDS=1,2,3` tries others. */
const asked = process.env.CALLPLAN_SEEDS?.split(',').map(Number);

onEachBackend('random weeks, beside a model of the rules', (backend) => {
  const t = useService(backend);
  afterEach(() => t.clock.set(START));

  it.each(asked ?? [backend === 'embedded' ? 1 : 2])('hold together with seed %i', async (seed) => {
    const bySite = seed % 2 === 0 ? { siteBudgets: [{ site: 'North', budget: 3 }] } : {};
    const world = await World.start(t, new Random(seed, 'weeks'), { seed, ...bySite });
    const story: string[] = [];
    const taken = new Set<string>();
    try {
      while (story.length < STEPS_TAKEN) {
        t.clock.pass({ minutes: 1 });
        const step = world.pick(STEPS)!;
        const what = await step(world);
        if (what === undefined) continue;
        story.push(`${t.now().toISOString()} ${step.name} ${what}`);
        taken.add(step.name);
        await checkInvariants(world);
      }
    } catch (error) {
      error.message += `\nAfter:\n${story.join('\n')}`;
      throw error;
    }
    if (!asked) expect([...taken].sort()).toEqual(STEP_NAMES.toSorted());
  });
});
