import { errorAt } from '../../src/errors.js';
import { type FileInfo, firstBytes } from './input-file.js';
import { listFiles } from './list-files.js';

/** Each format's endings, and how its files start. */
const SIGNS: readonly (readonly [format: string, name: RegExp, start: RegExp])[] = [
  ['parquet', /\.parquet$/i, /^PAR1/],
  ['arrow', /\.(arrows?|feather|ipc)$/i, /^(ARROW1\0|\xff{4})/],
  ['json', /\.(json|jsonl|ndjson)(\.gz|\.zstd?)?$/i, /^(\xef\xbb\xbf)?\s*(\[\s*)?\{\s*"/],
];

/** The name counts too, so that an empty or damaged file is reported as that. */
function formatOf(file: FileInfo): string {
  const start = firstBytes(file, 256).toString('latin1');
  return (SIGNS.find(([, name]) => name.test(file.path)) ?? SIGNS.find(([, , sign]) => sign.test(start)))?.[0] ?? 'csv';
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
