import { cpSync } from 'node:fs';
import { dirname } from 'node:path';
import { SluiceError, writeAtomically } from 'sluice';
import { describe, expect, test } from 'vitest';
import { freshPath, snapshot } from '../support/files.js';
import { newSession, tuples } from '../support/sessions.js';
import { beforeSteps, CHANGES, EARLIER, writeEarlier, WRITES } from '../support/write-steps.js';

const session = newSession();
const sluice = { session, writeAtomically };
const stored = async (out) => (await tuples((await session.read.parquet(out)).select('n'))).flat().sort();
const hidden = (root) => Object.keys(snapshot(root)).filter((path) => path.includes('.sluice-'));

const original = freshPath();
await writeEarlier(session, original);

describe.each(Object.keys(WRITES))('%s', (kind) => {
  const { run, after } = WRITES[kind];

  test.each([
    ['a full disk', 'ENOSPC', /disk is full/, CHANGES, (step, at) => step === at],
    ['a folder that becomes unwritable', 'EACCES', /permission denied/, ['renameSync'], (step, at) => step >= at],
  ])('%s at any step leaves the earlier output', async (_, code, message, calls, fails) => {
    for (let at = 0, reached = true; reached; at++) {
      const out = freshPath();
      cpSync(original, out, { recursive: true });
      reached = false;
      const stop = beforeSteps(dirname(out), calls, (step, syscall) => {
        if (!fails(step, at)) return;
        reached = true;
        throw Object.assign(new Error(code), { code, syscall });
      });
      const error = await run(sluice, out)
        .then(
          () => undefined,
          (thrown) => thrown,
        )
        .finally(stop);
      if (!error) {
        expect(await stored(out)).toEqual(after);
        continue;
      }
      expect([error instanceof SluiceError, error.message]).toEqual([true, expect.stringMatching(message)]);
      if (code === 'ENOSPC') expect(error.message).not.toMatch(/\.sluice-.*\/new\//);
      expect(await stored(out)).toEqual(EARLIER);
      expect(snapshot(out)).toEqual(snapshot(original));
      expect(hidden(dirname(out))).toEqual([]);
    }
  });
});
