import { bodyOf } from './client';

const LARGEST_PAGE = 1000;

export interface Page<Item> {
  readonly items: readonly Item[];
  readonly nextCursor: string | null;
}

export interface PageQuery {
  readonly limit: number;
  readonly cursor?: string;
}

export type PageRequest<Item> = (query: PageQuery) => Promise<{ data?: Page<Item> }>;

export async function allPages<Item>(request: PageRequest<Item>): Promise<Item[]> {
  const items: Item[] = [];
  let cursor: string | undefined;
  do {
    const page = await bodyOf(request({ limit: LARGEST_PAGE, cursor }));
    items.push(...page.items);
    cursor = page.nextCursor ?? undefined;
  } while (cursor !== undefined);
  return items;
}
