// A lesson on `union`, which goes by position: two ways to get it wrong, and one to get it right.
import { functions as F } from 'sluice';
import { expect, test } from 'vitest';
import { file } from '../support/files.js';
import { failure, newSession, tuples } from '../support/sessions.js';
import { expectOnStream, expectShown } from './tables.js';

const session = newSession({ 'spark.some.config.option': 'some-value' });
const PETS = [
  ['1', '1', 'King', '2014-11-22 12:30:31', '5', 'brown'],
  ['2', '3', 'Argus', '2016-11-22 10:05:10', '10', null],
  ['3', '1', 'Chewie', '2016-11-22 10:05:10', '15', null],
  ['3', '2', 'Maple', '2018-11-22 10:05:10', '17', 'white'],
];
const text = ['id,breed_id,nickname,birthday,age,color', ...PETS].join('\n');
const pets = await session.read.csv(file('pets.csv', text), { header: true });

const shuffled = (frame) => frame.select('breed_id', 'id', 'age', 'color', 'birthday', 'nickname');
const doubled = (frame) => frame.select('*', '*');
const carelessly = (frame) => frame.union(shuffled(frame)).where(F.col('id').isin(1, 2));
const carefully = (frame) =>
  frame.union(shuffled(frame).select(frame.columns)).union(doubled(frame).select(frame.columns));

const MIXED_UP = [
  ...PETS.slice(0, 2),
  ['1', '1', '5', 'brown', '2014-11-22 12:30:31', 'King'],
  ['1', '3', '15', null, '2016-11-22 10:05:10', 'Chewie'],
  ['2', '3', '17', 'white', '2018-11-22 10:05:10', 'Maple'],
];

test('columns in another order are mixed up in silence', async () => {
  expect(await tuples(carelessly(pets))).toEqual(MIXED_UP);
});

test('twice the columns can be shown, but their union is refused with both counts', async () => {
  await expectShown(
    doubled(pets),
    `+---+--------+--------+-------------------+---+-----+---+--------+--------+-------------------+---+-----+
     | id|breed_id|nickname|           birthday|age|color| id|breed_id|nickname|           birthday|age|color|
     +---+--------+--------+-------------------+---+-----+---+--------+--------+-------------------+---+-----+
     |  1|       1|    King|2014-11-22 12:30:31|  5|brown|  1|       1|    King|2014-11-22 12:30:31|  5|brown|
     |  2|       3|   Argus|2016-11-22 10:05:10| 10| NULL|  2|       3|   Argus|2016-11-22 10:05:10| 10| NULL|
     |  3|       1|  Chewie|2016-11-22 10:05:10| 15| NULL|  3|       1|  Chewie|2016-11-22 10:05:10| 15| NULL|
     |  3|       2|   Maple|2018-11-22 10:05:10| 17|white|  3|       2|   Maple|2018-11-22 10:05:10| 17|white|
     +---+--------+--------+-------------------+---+-----+---+--------+--------+-------------------+---+-----+`,
  );
  await failure(() => pets.union(doubled(pets)), 'NUM_COLUMNS_MISMATCH', /first has 6 and the second 12/);
});

test("selecting the first frame's columns lines the others up", async () => {
  expect(await tuples(carefully(pets))).toEqual([...PETS, ...PETS, ...PETS]);
});

test('both unions do the same on a stream', async () => {
  const source = { session, schema: pets.schema, rows: PETS };
  await expectOnStream(source, carelessly, MIXED_UP);
  await expectOnStream(source, carefully, [...PETS, ...PETS, ...PETS]);
});
