import { filesOfActions, OTHER_ACTIONS } from '../../engine/several-actions.js';
import type { TestService } from './service.js';

/** A made-up program with an SMS and a home visit. With one period, it has no history of them. */
export async function programOfActions(
  t: TestService,
  people: number,
  periods: number,
  settings = {},
) {
  const id = await t.program({ budget: 20, otherActions: OTHER_ACTIONS, ...settings });
  for (const [kind, file] of Object.entries(filesOfActions(people, periods))) {
    await t.admin.import(id, kind, file);
  }
  return id;
}
