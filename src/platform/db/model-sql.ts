// Hand-written SQL for a model's fields, so that no file has to list its columns again.
import { MODELS, type ModelName } from './models.js';
import { joinSql, Sql, sql, type SqlValue } from './sql.js';

/** As Prisma's `select`. */
interface Selection {
  readonly [field: string]: true | { select: Selection };
}

/** Where the fields are: under a table's alias, or each in an expression of its own. */
type Source = string | Record<string, Sql>;

export interface RowReader<Item> {
  columns: Sql;
  /** Columns that were selected after `columns` start at this index. */
  length: number;
  read: (row: unknown[]) => Item;
}

/** What a row's fields are set to. Those left undefined are not written. */
export type Fields = Record<string, SqlValue | undefined>;

function columnOf(field: string): string {
  return field.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
}

/** The JavaScript expression that reads one cell of `row`. */
function cellSource(type: string, at: number): string {
  const cell = `row[${at}]`;
  if (type === 'time') return `${cell} === null ? null : new Date(${cell})`;
  return type === 'boolean' ? `${cell} === null ? null : Boolean(${cell})` : cell;
}

/**
 * Selects and reads what Prisma would give for `selection`, several times faster. `relations` says
 * where each selected relation is; the statement must join it, and it must not be optional.
 * `instead` gives some of the model's own fields an expression in place of their column.
 */
export function rowReader<Item>(
  model: ModelName,
  selection: Selection,
  source: Source,
  relations: Record<string, { model: ModelName; from: Source }> = {},
  instead: Record<string, Sql> = {},
): RowReader<Item> {
  const columns: Sql[] = [];

  function objectSource(
    model: ModelName,
    selection: Selection,
    source: Source,
    expressions: Record<string, Sql> = {},
  ): string {
    const types: Record<string, string> = MODELS[model].columns;
    const fields = Object.entries(selection).map(([name, selected]) => {
      const relation = relations[name];
      if (selected !== true && relation) {
        return `${name}: ${objectSource(relation.model, selected.select, relation.from)}`;
      }
      const type = types[columnOf(name)];
      const column =
        expressions[name] ??
        (typeof source === 'string' ? new Sql(`${source}.${columnOf(name)}`) : source[name]);
      if (!type || !column) throw new Error(`No column is known for ${model}.${name}.`);
      return `${name}: ${cellSource(type, columns.push(column) - 1)}`;
    });
    return `{ ${fields.join(', ')} }`;
  }

  // One object literal is many times faster than a loop over the fields. Its text comes from the
  // models alone, and `Item` is Prisma's type for the selection.
  // oxlint-disable-next-line no-implied-eval, no-unsafe-type-assertion -- see above
  const read = new Function('row', `return ${objectSource(model, selection, source, instead)}`) as (
    row: unknown[],
  ) => Item;
  return { columns: joinSql(columns, ', '), length: columns.length, read };
}

function given(fields: Fields): [column: Sql, value: Sql][] {
  return Object.entries(fields).flatMap<[Sql, Sql]>(([name, value]) =>
    value === undefined ? [] : [[new Sql(columnOf(name)), sql`${value}`]],
  );
}

/** What follows `INSERT INTO table`. The keys must come from the code, never from a request. */
export function insertion(fields: Fields): Sql {
  const pairs = given(fields);
  const list = (side: 0 | 1): Sql =>
    joinSql(
      pairs.map((pair) => pair[side]),
      ', ',
    );
  return sql`(${list(0)}) VALUES (${list(1)})`;
}

/** What follows `UPDATE table SET`. The keys must come from the code, never from a request. */
export function assignments(fields: Fields): Sql {
  return joinSql(
    given(fields).map(([column, value]) => sql`${column} = ${value}`),
    ', ',
  );
}
