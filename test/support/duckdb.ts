import { DuckDBInstance } from '@duckdb/node-api';

const instance = await DuckDBInstance.create(':memory:', { autoinstall_known_extensions: 'false' });
const connection = await instance.connect();

/** DuckDB's rows as tuples. */
export async function duckdb(sql) {
  return (await connection.runAndReadAll(sql)).getRowsJS();
}

export async function duckdbValue(sql) {
  return (await duckdb(sql))[0][0];
}

/** The rows that one query has and the other lacks. Doubles may differ by a little. */
export async function differences(actual, expected, keys, doubles) {
  const sameKeys = keys.map((key) => `a.${key} IS NOT DISTINCT FROM e.${key}`).join(' AND ');
  const close = doubles.map(
    (name) => `coalesce(abs(a.${name} - e.${name}) < 1e-4, a.${name} IS NULL AND e.${name} IS NULL)`,
  );
  const numbered = (query) => `(SELECT *, row_number() OVER (PARTITION BY ${keys.join(', ')}) AS copy FROM (${query}))`;
  return duckdb(`
    FROM ${numbered(actual)} a FULL JOIN ${numbered(expected)} e ON ${sameKeys} AND a.copy = e.copy
    WHERE a.copy IS NULL OR e.copy IS NULL OR NOT (${[...close, 'true'].join(' AND ')}) LIMIT 5`);
}
