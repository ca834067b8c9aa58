// The entry point `sluice/rdd`.
import { DataFrame, Session } from 'sluice';
import { invalidArgument } from '../arguments.js';
import { encode } from './codec.js';
import { itemsIn, RDD, type Tupled } from './rdd.js';

export type { FunctionOptions, RDD } from './rdd.js';
export type { SortKey } from './sort-key.js';

function checkSession(session: Session): Session {
  if (session instanceof Session) return session;
  throw invalidArgument('The first argument', 'a Session', session);
}

/** A copy of some items, cut in order into partitions. */
export function parallelize<Item>(session: Session, items: Iterable<Tupled<Item>>, partitions?: number): RDD<Item> {
  if (!(Symbol.iterator in Object(items))) throw invalidArgument('The items', 'an array or another iterable', items);
  const rows = Array.from(items, (item) => [encode(item)]);
  return itemsIn(checkSession(session).createDataFrame(rows, 'value STRING NOT NULL', partitions));
}

/** The lines of files, folders or globs. */
export async function textFile(
  session: Session,
  paths: string | readonly string[],
  partitions?: number,
): Promise<RDD<string>> {
  const lines = await checkSession(session).read.text(paths, { numPartitions: partitions });
  return new RDD(lines.select('value'), { kind: 'lines' });
}

/** A frame's rows, as `collect` gives them. */
export function fromDataFrame<Row>(frame: DataFrame<Row>): RDD<Row> {
  if (frame instanceof DataFrame) return new RDD(frame);
  throw invalidArgument('The argument of fromDataFrame', 'a DataFrame', frame);
}
