// Checkpoints that a released version wrote must open in every later one. The recorded ones are never rewritten: a new
// format gets a file of its own, which SLUICE_RECORD=1 writes.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { folder, snapshot } from '../support/files.js';
import { inAnyOrder, newSession, spread, tuples } from '../support/sessions.js';
import { at, Rig } from '../support/streams.js';
import * as states from './aggregate-states.js';
import { DELAY_MINUTES, expectedRows, QUERIES, SCHEMA } from './queries.js';

const RECORDED = 'test/streams/recorded/checkpoints-1.json';
const NAMES = [
  'date_trunc',
  'sessions',
  'dropDuplicatesWithinWatermark',
  'a full join of two streams',
  'state with timers',
  'sliding windows',
];
const EVENTS = [2, 4, 30, 33, 41, 44, 37, 45, 70].map((time, id) => [id, time, 'xxy'[id % 3], 'ab'[id % 2], id]);
const [BEFORE, AFTER] = [EVENTS.slice(0, 6), EVENTS.slice(6)].map((events) =>
  events.map(([id, time, ...rest]) => [id, at(time), ...rest]),
);

const session = newSession(spread(1, 2));
const recorded = existsSync(RECORDED) ? JSON.parse(readFileSync(RECORDED, 'utf8')) : {};

/** Stops the query, and gives it the recorded checkpoint in place of its own. */
async function useRecorded(rig, name) {
  await rig.query.stop();
  if (process.env.SLUICE_RECORD && !recorded[name]) {
    const files = Object.entries(snapshot(rig.checkpoint)).filter(
      ([path, text]) => text !== null && !path.startsWith('lock'),
    );
    recorded[name] = Object.fromEntries(files.map(([path, text]) => [path, btoa(text)]));
    writeFileSync(RECORDED, `${JSON.stringify(recorded, null, 2)}\n`);
  }
  rig.checkpoint = folder(
    Object.fromEntries(Object.entries(recorded[name]).map(([path, text]) => [path, Buffer.from(text, 'base64')])),
  );
}

test.each(NAMES)('a checkpoint of format 1 goes on: %s', async (name) => {
  const transform = (events) => QUERIES[name].query(events.withWatermark('time', `${DELAY_MINUTES} minutes`));
  const rig = await new Rig(session, SCHEMA, transform).start();
  const early = await rig.add(...BEFORE);
  await useRecorded(rig, name);
  await rig.start();
  const rows = [...early, ...(await rig.add(...AFTER)), ...(await rig.drain())];
  expect(inAnyOrder(rows)).toEqual(await expectedRows(name, EVENTS));
});

test('a checkpoint of format 1 goes on: every kind of aggregate state', async () => {
  const rig = await new Rig(session, states.SCHEMA, states.summary, (writer) => writer.outputMode('complete')).start();
  await rig.add(...states.ROWS.slice(0, 30));
  await useRecorded(rig, 'aggregate states');
  await rig.start();
  const expected = await tuples(states.summary(session.createDataFrame(states.ROWS, states.SCHEMA)));
  expect(inAnyOrder((await rig.add(...states.ROWS.slice(30))).slice(-3))).toEqual(inAnyOrder(expected));
});

test('a checkpoint of format 1 goes on: state in parts', async () => {
  const transform = (events) => QUERIES.sessions.query(events.withWatermark('time', `${DELAY_MINUTES} minutes`));
  const rig = await new Rig(newSession({ 'sluice.memory': '1b' }), SCHEMA, transform).start();
  const early = await rig.add(...BEFORE);
  await useRecorded(rig, 'parts');
  expect(Object.keys(recorded.parts).filter((path) => /^state.\d+\./.test(path))).not.toEqual([]);
  await rig.start();
  const rows = [...early, ...(await rig.add(...AFTER)), ...(await rig.drain())];
  expect(inAnyOrder(rows)).toEqual(await expectedRows('sessions', EVENTS));
});
