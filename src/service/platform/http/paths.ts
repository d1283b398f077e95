import { IdField } from './fields.js';

/** For the few routes whose `:id` the guard does not look up. */
export class IdPath {
  @IdField() id!: string;
}
