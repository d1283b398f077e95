import { ApiSchema } from '@nestjs/swagger';
import type { Plain } from '../plain.js';
import { IntegerField, ObjectField, PatternField, TextField } from './fields.js';

const DEFAULT_LIMIT = 100;
const LARGEST_LIMIT = 1000;

export class PageQuery {
  @IntegerField({ min: 1, max: LARGEST_LIMIT, optional: true, about: '100 by default.' })
  limit = DEFAULT_LIMIT;

  @PatternField(/^-?\d{1,15}$/, 'the nextCursor of the page before', { optional: true })
  cursor?: string;
}

export interface Page<Item> {
  readonly items: readonly Item[];
  readonly nextCursor: string | null;
}

type Shape = new () => object;
const pageShapes = new Map<Shape, Shape>();

/** The OpenAPI schema of a page of items. */
export function PageOf(item: Shape, name = item.name.replace(/View$/, '')): Shape {
  const known = pageShapes.get(item);
  if (known) return known;
  @ApiSchema({ name: `${name}Page` })
  class ItemPage {
    @ObjectField(item, { list: true }) items!: object[];
    @TextField({ nullable: true }) nextCursor!: string | null;
  }
  pageShapes.set(item, ItemPage);
  return ItemPage;
}

/** Makes a page of up to `limit + 1` rows. The extra row shows only that there are more. */
export function toPage<Row extends { readonly serial: number }, Item>(
  found: readonly Row[],
  { limit }: Plain<PageQuery>,
  view: (row: Row) => Item,
): Page<Item> {
  return {
    items: found.slice(0, limit).map(view),
    nextCursor: found.length > limit ? String(found[limit - 1].serial) : null,
  };
}

/** A page of a short list that is already in memory. */
export function slicePage<Item>(items: readonly Item[], query: Plain<PageQuery>): Page<Item> {
  const after = Number(query.cursor ?? -1);
  const numbered = items.map((item, serial) => ({ item, serial }));
  return toPage(
    numbered.filter(({ serial }) => serial > after),
    query,
    ({ item }) => item,
  );
}
