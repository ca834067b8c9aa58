// Checks that two engines gave the same result, whatever their order of rows, files and widths of integer.
import { join } from 'node:path';
import { connect, sqlText } from './duckdb.js';

export interface Fingerprint {
  readonly rows: number;
  /** The sum of a hash of each row's exact columns. */
  readonly exact: string;
  /** The sum of each DOUBLE column, with each row weighted by that hash. */
  readonly sums: readonly number[];
}

const TOLERANCE = 1e-9;

export async function fingerprint(folder: string, isSorted: boolean = false): Promise<Fingerprint> {
  const [connection, files] = [await connect(2), `read_parquet(${sqlText(join(folder, '*.parquet'))})`];
  const described = (await connection.runAndReadAll(`DESCRIBE FROM ${files}`)).getRowsJS() as string[][];
  const columns = described
    .map(([name, type]) => ({ name: `"${name}"`, type }))
    .sort((a, b) => a.name.localeCompare(b.name));
  const exact = columns.flatMap(({ name, type }) =>
    type === 'DOUBLE'
      ? []
      : type.startsWith('TIMESTAMP')
        ? `epoch_us(${name})`
        : type === 'VARCHAR'
          ? name
          : `${name}::BIGINT`,
  );
  const sums = columns.flatMap(({ name, type }) =>
    type === 'DOUBLE' ? `fsum(abs(${name}) * (1 + (digest + (${name} < 0)::INT) % 97))` : [],
  );
  const [[rows, digest, ...totals]] = (
    await connection.runAndReadAll(`SELECT count(*), sum(digest)::STRING, ${sums.join()}
      FROM (SELECT *, hash(${exact.join()})::HUGEINT AS digest FROM ${files})`)
  ).getRowsJS();
  if (isSorted) {
    const reader = await connection.runAndReadAll(
      `SELECT count(*) FROM (SELECT t, lag(t) OVER () AS earlier FROM ${files} t) WHERE earlier > t`,
    );
    if (Number(reader.getRowsJS()[0][0]) > 0) throw new Error(`The rows in ${folder} are out of order.`);
  }
  connection.closeSync();
  return { rows: Number(rows), exact: digest as string, sums: totals.map(Number) };
}

export function agree(a: Fingerprint, b: Fingerprint): boolean {
  const near = (sum: number, index: number): boolean => Math.abs(sum - b.sums[index]) <= TOLERANCE * Math.abs(sum);
  return (
    a.rows > 0 && a.rows === b.rows && a.exact === b.exact && a.sums.length === b.sums.length && a.sums.every(near)
  );
}
