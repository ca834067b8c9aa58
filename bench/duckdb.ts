import { type DuckDBConnection, DuckDBInstance } from '@duckdb/node-api';
import type { Columns, Input } from './engines/trial.js';

export async function connect(threads: number): Promise<DuckDBConnection> {
  const instance = await DuckDBInstance.create(':memory:', {
    threads: String(threads),
    autoinstall_known_extensions: 'false',
  });
  return instance.connect();
}

export function sqlText(text: string): string {
  return `'${text.replaceAll("'", "''")}'`;
}

export function readInput({ format, paths, columns = [] }: Input): string {
  const files = `[${paths.map(sqlText).join()}]`;
  const types = `columns = {${columns.map(([name, type]) => `${sqlText(name)}: ${sqlText(type)}`).join(', ')}}`;
  if (format === 'parquet') return `read_parquet(${files})`;
  return format === 'json'
    ? `read_ndjson(${files}, ${types})`
    : `read_csv(${files}, header = true, auto_detect = false, ${types})`;
}

export function readCsv(path: string, columns: Columns): string {
  return readInput({ format: 'csv', paths: [path], columns });
}
