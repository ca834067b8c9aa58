import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { SluiceError } from 'sluice';
import { expect, test, vi } from 'vitest';
import { file, folder, freshPath, partFiles } from '../support/files.js';
import { mutationsOf, runs } from '../support/mutations.js';
import { failure, newSession, spread, tuples } from '../support/sessions.js';
import { rowsOf, schemaOf, TYPES } from '../support/values.js';

const session = newSession({ ...spread(1, 2), 'sluice.batchRows': 5 });
vi.spyOn(process.stderr, 'write').mockReturnValue(true);

async function written(frame, format, options = {}) {
  const path = freshPath();
  await frame.write[format](path, options);
  return path;
}

test.each([
  ['json', 'lines'],
  ['json', 'array'],
  ['arrow', 'file'],
  ['arrow', 'stream'],
])('every type comes back from %s as %s', async (format, layout) => {
  const property = fc.asyncProperty(rowsOf(TYPES, 12), async (rows) => {
    const frame = session
      .createDataFrame(rows, schemaOf(TYPES))
      .selectExpr(
        '*',
        'IF(c0, array(c4, NULL), NULL) AS list',
        "IF(c0, NULL, named_struct('s', c10, 'in', array(named_struct('d', c9)))) AS `__proto__`",
        "map(coalesce(c10, ''), c11) AS `a\"${b}`",
        "c1 * INTERVAL '1' MONTH AS months",
        "c2 * INTERVAL '1 00:00:01.5' DAY TO SECOND AS span",
        'NULL AS nothing',
      );
    const path = await written(frame, format, { layout });
    const back = await session.read[format](path, format === 'json' ? { schema: frame.schema } : {});
    expect(await tuples(back)).toEqual(await tuples(frame));
  });
  await fc.assert(property, runs(5));
});

const ROW = { id: 1, s: 'é\n"', o: { a: [1.5e30, null, -2], b: { c: true } }, l: [{ k: 'x' }, {}] };

function parses(bytes) {
  try {
    return isUtf8(bytes) && JSON.parse(bytes) !== undefined;
  } catch {
    return false;
  }
}

test('damaged JSON gives rows or an error that names the file', async () => {
  const samples = [`${JSON.stringify(ROW)}\n`.repeat(3), JSON.stringify([ROW, ROW]), JSON.stringify(ROW, null, 1)];
  const modes = fc.constantFrom('FAILFAST', 'PERMISSIVE', 'DROPMALFORMED');
  const property = fc.asyncProperty(mutationsOf(...samples), modes, async (bytes, mode) => {
    const path = file('a.json', bytes);
    const outcome = await tuples(session.read.json(path, { mode })).catch((error) => error);
    if (Array.isArray(outcome)) {
      if (parses(bytes)) expect(outcome).toHaveLength([JSON.parse(bytes)].flat().length);
      return;
    }
    expect(outcome).toBeInstanceOf(SluiceError);
    expect(outcome.place.file, outcome.message).toBe(path);
  });
  await fc.assert(property, runs(150));
});

const arrowBytes = async (sql, layout) =>
  readFileSync(partFiles(await written(session.sql(sql), 'arrow', { layout }))[0]);

test('Arrow files are matched by name at any depth, and widen', async () => {
  const path = folder({
    a: await arrowBytes("SELECT 1 AS n, array(named_struct('x', 1)) AS l", 'file'),
    b: await arrowBytes("SELECT array(named_struct('y', 'b', 'X', 2L)) AS L, 2.5D AS N, true AS extra", 'stream'),
  });
  expect(await session.read.detectFormat(path)).toBe('arrow');
  expect(await (await session.read.arrow(path)).collect()).toEqual([
    { n: 1, l: [{ x: 1n, y: null }], extra: null },
    { n: 2.5, l: [{ x: 2n, y: 'b' }], extra: true },
  ]);
  const other = file('c', await arrowBytes("SELECT 'one' AS n"));
  await failure(session.read.arrow([path, other]), 'SCHEMA_CONFLICT', /c, column "n": it is STRING.*DOUBLE in .*b\./);
});

test.each(['file', 'stream'])('an Arrow %s that is cut off says so', async (layout) => {
  const bytes = await arrowBytes('SELECT 1 AS n', layout);
  for (const length of [0, 3, 20, bytes.length - 12, bytes.length - 1])
    await failure(session.read.arrow(file('a', bytes.subarray(0, length))), 'TRUNCATED_FILE', /cut off/);
});
