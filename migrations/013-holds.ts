import { Migration } from './migration.js';

export class Holds1798156800013 extends Migration {
  protected readonly statements = `SELECT 1`;
}
