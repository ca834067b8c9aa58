import { expect } from 'vitest';
import { printedBy } from '../support/printed.js';
import { inAnyOrder } from '../support/sessions.js';
import { Rig } from '../support/streams.js';

/** Expects `show` to print this table, which may be indented. */
export async function expectShown(frame, table) {
  expect(await printedBy(() => frame.show())).toBe(`${table.trim().replace(/^ +/gm, '')}\n`);
}

/** Expects steps to give these rows when their input comes as a stream, a row to an epoch. */
export async function expectOnStream(source, steps, expected, configure) {
  const { session, schema, rows } = source;
  const rig = await new Rig(session, schema, steps, configure).start();
  const output = [];
  for (const row of rows) output.push(...(await rig.add(row)));
  expect(inAnyOrder([...output, ...(await rig.drain())])).toEqual(inAnyOrder(expected));
}
