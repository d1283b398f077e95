import { Migration } from './migration.js';

export class Covariates1798156800014 extends Migration {
  protected readonly statements = `
    ALTER TABLE history_block ADD covariates bytea;
    ALTER TABLE import ADD describes_from integer;
  `;
}
