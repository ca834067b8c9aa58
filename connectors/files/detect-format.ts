import { errorAt } from '../../src/errors.js';
import { type FileInfo, firstBytes } from './input-file.js';
import { listFiles } from './list-files.js';

export function startsLikeParquet(file: FileInfo): boolean {
  return firstBytes(file, 4).toString('latin1') === 'PAR1';
}

/** The name counts too, so that an empty or damaged Parquet file is reported as that. */
function formatOf(file: FileInfo): string {
  return file.path.toLowerCase().endsWith('.parquet') || startsLikeParquet(file) ? 'parquet' : 'csv';
}

export async function detectFormat(paths: readonly string[]): Promise<string> {
  const [first, ...rest] = await listFiles(paths);
  const format = formatOf(first);
  const other = rest.find((file) => formatOf(file) !== format);
  if (!other) return format;
  throw errorAt(
    'SCHEMA_CONFLICT',
    { file: other.path },
    `this is not a ${format} file, as ${first.path} is. Read one format at a time.`,
  );
}
