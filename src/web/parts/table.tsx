import type { ComponentChildren, JSX } from "preact";
import { useMemo, useState } from "preact/hooks";
import { formatCount } from "../../base/format.ts";

export interface TableColumn<Row> {
  title: string;
  /** What it is sorted and searched by. Null sorts last. */
  value(row: Row): number | string | null;
  /** The default shows the value. */
  show?(row: Row): ComponentChildren;
  /** Numbers stand to the right, and sort the largest first. Prose and literal text may wrap. */
  kind?: "number" | "prose" | "literal";
}

interface TableProps<Row> {
  name: string;
  rows: readonly Row[];
  columns: readonly TableColumn<Row>[];
  /** The title of the column that orders the rows at first. */
  sortBy?: string;
  pageSize?: number;
}

const collator = new Intl.Collator("en", { numeric: true });

/** A column of amounts, in which nothing is a dash. */
export function amountColumn<Row>(
  title: string,
  value: (row: Row) => number | null,
  format: (amount: number) => string = formatCount,
): TableColumn<Row> {
  const show = (row: Row): ComponentChildren => {
    const amount = value(row);
    return amount ? format(amount) : <span class="muted">–</span>;
  };
  return { title, value, show, kind: "number" };
}

/** Sorts by any column. A long one is searched and paged, so the page stays light. */
export function Table<Row>({ name, rows, columns, sortBy, pageSize = 12 }: TableProps<Row>): JSX.Element {
  const [order, setOrder] = useState({ title: sortBy, descending: true });
  const [search, setSearch] = useState("");
  const [page, setPage] = useState(0);
  // Callers make their columns anew at each render, with the same meaning.
  const found = useMemo(() => {
    const wanted = search.trim().toLowerCase();
    const searched = columns.filter(({ kind }) => kind !== "number");
    const matches = (row: Row): boolean =>
      searched.some(({ value }) => `${value(row) ?? ""}`.toLowerCase().includes(wanted));
    const kept = wanted ? rows.filter(matches) : rows;
    const by = columns.find(({ title }) => title === order.title);
    return by ? kept.toSorted((a, b) => compare(by.value(a), by.value(b), order.descending)) : kept;
  }, [rows, search, order]);
  const first = Math.min(page, Math.max(0, Math.ceil(found.length / pageSize) - 1)) * pageSize;
  const last = Math.min(found.length, first + pageSize);
  const sort = ({ title, kind }: TableColumn<Row>): void => {
    setOrder({ title, descending: title === order.title ? !order.descending : kind === "number" });
    setPage(0);
  };
  const direction = order.descending ? "descending" : "ascending";
  return (
    <>
      {rows.length > pageSize && (
        <div class="table-tools">
          <input
            type="search"
            aria-label={`Search ${name}`}
            placeholder="Search"
            value={search}
            onInput={({ currentTarget }) => {
              setSearch(currentTarget.value);
              setPage(0);
            }}
          />
          <span class="muted" aria-live="polite">
            {last === 0 ? "No match" : `${formatCount(first + 1)}–${formatCount(last)} of ${formatCount(found.length)}`}
          </span>
          <button type="button" disabled={first === 0} onClick={() => setPage(first / pageSize - 1)}>
            Previous
          </button>
          <button type="button" disabled={last === found.length} onClick={() => setPage(first / pageSize + 1)}>
            Next
          </button>
        </div>
      )}
      <div class="scroll">
        <table aria-label={name}>
          <thead>
            <tr>
              {columns.map((column) => (
                <th
                  key={column.title}
                  scope="col"
                  class={column.kind}
                  aria-sort={column.title === order.title ? direction : undefined}
                >
                  <button type="button" onClick={() => sort(column)}>
                    {column.title}
                  </button>
                </th>
              ))}
            </tr>
          </thead>
          <tbody>
            {found.slice(first, last).map((row, place) => (
              <tr key={place}>
                {columns.map(({ title, kind, show, value }) => (
                  <td key={title} class={kind}>
                    {show ? show(row) : value(row)}
                  </td>
                ))}
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </>
  );
}

function compare(a: number | string | null, b: number | string | null, descending: boolean): number {
  if (a === null || b === null) return Number(a === null) - Number(b === null);
  const ascending = typeof a === "number" && typeof b === "number" ? a - b : collator.compare(`${a}`, `${b}`);
  return descending ? -ascending : ascending;
}
