import { Column, ForeignKey, Generated, PrimaryColumn } from 'typeorm';
import type { ColumnType, ObjectType } from 'typeorm';

function all(...decorators: PropertyDecorator[]): PropertyDecorator {
  return (target, property) => {
    for (const decorate of decorators) decorate(target, property);
  };
}

export const Nullable = (type: ColumnType): PropertyDecorator => Column({ type, nullable: true });

/** Rises with each row: the order of a collection, and its cursor. */
export const Serial = (): PropertyDecorator => all(Column('integer'), Generated('increment'));

interface ReferenceOptions {
  readonly primary?: boolean;
  readonly nullable?: boolean;
  /** The row is deleted with the one that it refers to. */
  readonly cascade?: boolean;
}

export function Reference(
  entity: () => ObjectType<unknown>,
  { primary, nullable, cascade }: ReferenceOptions = {},
): PropertyDecorator {
  return all(
    primary ? PrimaryColumn('uuid') : Column('uuid', { nullable }),
    ForeignKey(entity, { onDelete: cascade ? 'CASCADE' : 'NO ACTION' }),
  );
}
