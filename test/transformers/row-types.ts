// Compiled, never run: test/api/types.test.ts fails if the compiler finds fault with this file.
import { concatDfs, type DataFrame, FuzzySelectTransformer, type Int, Session } from 'sluice';
import { expectTypeOf } from 'vitest';

const session = Session.builder().getOrCreate();
const older = session.createDataFrame([], 'zone INT NOT NULL, note STRING NOT NULL');
const newer = session.createDataFrame([], 'zone INT NOT NULL, fee DOUBLE NOT NULL');
const loose: DataFrame = await session.read.parquet('anything');

expectTypeOf(await concatDfs([older, newer]).collect()).toEqualTypeOf<
  { zone: Int; note: string | null; fee: number | null }[]
>();
expectTypeOf(await concatDfs([1, 2].map(() => older)).collect()).toEqualTypeOf<{ zone: Int; note: string }[]>();
concatDfs([older, loose]).select('whatever');
// @ts-expect-error a column that no frame has
concatDfs([older, newer]).select('fare');

const select = new FuzzySelectTransformer(['zone', 'Notes']);
const [row] = await select.process(older).collect();
expectTypeOf(row.zone).toEqualTypeOf<Int>();
expectTypeOf(row.Notes).toBeAny();
expectTypeOf(select.findBestMapping(['zone', 'note'])).toEqualTypeOf<Record<string, 'zone' | 'Notes'>>();
// @ts-expect-error the name before it was matched
select.process(older).select('note');
// @ts-expect-error a name that was not asked for, even of a loose frame
select.process(loose).select('fee');
new FuzzySelectTransformer(loose.columns).process(older).select('whatever');
