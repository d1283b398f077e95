import type { ReactNode } from 'react';

export interface Column<Row> {
  readonly title: string;
  readonly cell: (row: Row) => ReactNode;
  /** Numbers line up at their ends. The title of `actions` is only read aloud. */
  readonly kind?: 'number' | 'prose' | 'bar' | 'actions';
}

export interface TableProps<Row> {
  readonly label: string;
  /** A column that this user may not see is given as false. */
  readonly columns: readonly (Column<Row> | false)[];
  readonly rows: readonly Row[];
  readonly rowKey: (row: Row) => string | number;
  /** It is narrow enough to stay a table on a phone, where others become a card for each row. */
  readonly compact?: boolean;
}

export function Table<Row>({ label, columns, rows, rowKey, compact }: TableProps<Row>): ReactNode {
  const shown = columns.filter((column) => column !== false);
  return (
    <div className="table-frame" role="group" aria-label={label} tabIndex={0}>
      <table className={compact ? 'table compact' : 'table'}>
        <thead>
          <tr>
            {shown.map(({ title, kind }) => (
              <th key={title} scope="col" className={kind}>
                <span className={kind === 'actions' ? 'unseen' : undefined}>{title}</span>
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row) => (
            <tr key={rowKey(row)}>
              {shown.map(({ title, kind, cell }) => (
                <td key={title} className={kind} data-title={title}>
                  <div>{cell(row)}</div>
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

/** A cell of two lines. Either may be in any script, and run in either direction. */
export function Lines({ main, under }: { main: ReactNode; under?: ReactNode }): ReactNode {
  return (
    <>
      <bdi>{main}</bdi>
      {under && (
        <span className="small muted block">
          <bdi>{under}</bdi>
        </span>
      )}
    </>
  );
}
