import { Migration } from './migration.js';

export class Covariates1798156800014 extends Migration {
  protected readonly statements = `SELECT 1`;
}
