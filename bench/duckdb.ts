import { type DuckDBConnection, DuckDBInstance } from '@duckdb/node-api';
import type { Trial } from './engines/trial.js';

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

export function readCsv(path: string, columns: Trial['columns']): string {
  const types = columns.map(([name, type]) => `${sqlText(name)}: ${sqlText(type)}`).join(', ');
  return `read_csv(${sqlText(path)}, header = true, auto_detect = false, columns = {${types}})`;
}
