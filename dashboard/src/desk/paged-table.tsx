import { hashKey, keepPreviousData, useQuery } from '@tanstack/react-query';
import { ChevronLeft, ChevronRight } from 'lucide-react';
import { useState } from 'react';
import type { ReactNode } from 'react';
import { bodyOf } from '../api/client';
import type { PageRequest } from '../api/pages';
import { formatCount } from '../i18n/format';
import { Button } from '../ui/button';
import { Loaded } from '../ui/states';
import { Table } from './table';
import type { TableProps } from './table';

const USUAL_PAGE_SIZE = 25;

interface Props<Row> extends Omit<TableProps<Row>, 'rows'> {
  /** Everything that `request` depends on. A change goes back to the first page. */
  readonly scope?: readonly unknown[];
  readonly request: PageRequest<Row>;
  readonly empty: ReactNode;
  readonly pageSize?: number;
  readonly refreshMs?: number;
}

/** Holds one page at a time, however many rows the service has. */
export function PagedTable<Row>(props: Props<Row>): ReactNode {
  const { scope = [], request, empty, pageSize = USUAL_PAGE_SIZE, refreshMs, ...table } = props;
  const scopeKey = hashKey(scope);
  const [trail, setTrail] = useState({ scopeKey, cursors: [] as string[] });
  const cursors = trail.scopeKey === scopeKey ? trail.cursors : [];
  const cursor = cursors.at(-1);
  const page = useQuery({
    queryKey: ['page', table.label, scopeKey, cursor],
    queryFn: () => bodyOf(request({ limit: pageSize, cursor })),
    placeholderData: keepPreviousData,
    refetchInterval: refreshMs,
  });
  const turnTo = (next: string[]): void => {
    if (!page.isPlaceholderData) setTrail({ scopeKey, cursors: next });
  };
  const before = cursors.length * pageSize;

  return (
    <Loaded query={page}>
      {({ items, nextCursor }) => (
        <div aria-busy={page.isPlaceholderData} className="paged">
          {items.length === 0 ? empty : <Table {...table} rows={items} />}
          {(nextCursor !== null || cursors.length > 0) && (
            <nav className="pager" aria-label={`Pages of ${table.label.toLowerCase()}`}>
              <span className="small muted" role="status">
                Rows {formatCount(before + 1)} to {formatCount(before + items.length)}
              </span>
              <Button
                icon={ChevronLeft}
                aria-label="Previous page"
                disabled={cursors.length === 0}
                onClick={() => turnTo(cursors.slice(0, -1))}
              />
              <Button
                icon={ChevronRight}
                aria-label="Next page"
                disabled={nextCursor === null}
                onClick={() => {
                  if (nextCursor !== null) turnTo([...cursors, nextCursor]);
                }}
              />
            </nav>
          )}
        </div>
      )}
    </Loaded>
  );
}
