import { Random } from '../../../src/engine/numeric/random.js';
import { csv, idsOf, LAST_WEEK, peopleFile, weekAfter } from './files.js';

/** A made-up history through last week. A fifth of people are called, and that adds `lift`. */
export function calledHistory(people: number, weeks: number, lift = 0.3): string {
  const random = new Random('called history');
  const rows = idsOf(people).flatMap((id) => {
    let called = false;
    return Array.from({ length: weeks }, (_, k) => {
      const state = +random.chance(called ? 0.4 + lift : 0.4);
      called = random.chance(0.2);
      const decision = k < weeks - 1 ? `${+called},0.2` : ',';
      return `${id},${weekAfter(LAST_WEEK, k - weeks + 1)},${state},${decision}`;
    });
  });
  return csv('id,period,state,action,propensity', ...rows);
}

export async function calledProgram(t, people: number, weeks: number, settings: object = {}) {
  const id = await t.program(settings);
  await t.admin.import(id, 'beneficiaries', peopleFile(people));
  await t.admin.import(id, 'history', calledHistory(people, weeks));
  return id;
}
