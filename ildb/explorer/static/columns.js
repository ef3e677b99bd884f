// Reading the tables that columns.py writes.
"use strict";

function cellAt(column, index) {
  return Array.isArray(column)
    ? column[index]
    : column.values[column.codes ? column.codes[index] : 0];
}

function rowAt(columns, index) {
  const row = {};
  for (const name in columns) row[name] = cellAt(columns[name], index);
  return row;
}

/** `get(id)` gives the row whose column `key` has that id. A null table has no rows. */
function rowsById(columns, key) {
  const ids = columns?.[key] ?? [];
  const size = ids.length ?? (ids.codes.length || 1);
  const places = new Map(Array.from({ length: size }, (_, index) => [cellAt(ids, index), index]));
  const rows = new Map();
  return {
    get(id) {
      if (!rows.has(id) && places.has(id)) rows.set(id, rowAt(columns, places.get(id)));
      return rows.get(id);
    },
  };
}
