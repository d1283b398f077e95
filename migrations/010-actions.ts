import { Migration } from './migration.js';

export class Actions1798156800010 extends Migration {
  protected readonly statements = `
    UPDATE program SET settings = '{"otherActions": [], "plannerOptions": {}}' || settings;
    UPDATE call_list SET settings = '{"otherActions": [], "plannerOptions": {}}' || settings;
  `;
}
