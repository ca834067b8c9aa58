// For `node --import`: kills the process at a step of its work on disk, and names that step on stderr. Node loads a copy
// of this as it is, so it must stay plain JavaScript.
//
// CRASH_PLAN is `{ root, at }`, for a step such as `open checkpoint/offsets/4`, or `{ root, except }`, for the first step
// of a kind that is not listed.
import fs from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { relative } from 'node:path';
import { isMainThread } from 'node:worker_threads';

const { root, at, except } = JSON.parse(process.env.CRASH_PLAN);
const real = { ...fs };
const paths = new Map();
let [phase, seen] = ['start', new Set()];

/** A run's first epoch differs from the later ones: it takes a snapshot, prunes, and publishes a file. */
function kindOf(step) {
  const planned = /^open checkpoint\/offsets\/(\d+)$/.exec(step)?.[1];
  if (planned === '0') phase = 'no output yet';
  else if (planned) phase = phase.endsWith('epoch') ? 'later epoch' : 'first epoch';
  if (planned) seen = new Set();
  const shape = step.replace(/[\da-f]{8}-[\da-f-]{27}|\d+/g, 'N');
  const again = seen.has(shape) ? ' again' : '';
  seen.add(shape);
  return `${phase}: ${shape}${again}`;
}

function reach(action, path, lastAct = () => undefined) {
  if (typeof path !== 'string' || !path.startsWith(root)) return;
  const step = `${action} ${relative(root, path) || '.'}`;
  const kind = kindOf(step);
  if (at ? step !== at : phase === 'no output yet' || except.includes(kind)) return;
  lastAct();
  real.writeSync(2, `Crashed at ${kind}\n`);
  process.kill(process.pid, 'SIGKILL');
}

const wrappers = {
  openSync(path, flags = 'r', ...rest) {
    if (flags !== 'r') reach('open', path);
    const descriptor = real.openSync(path, flags, ...rest);
    paths.set(descriptor, path);
    return descriptor;
  },
  closeSync(descriptor) {
    paths.delete(descriptor);
    real.closeSync(descriptor);
  },
  writeSync(descriptor, bytes, ...rest) {
    reach('write', paths.get(descriptor), () => real.writeSync(descriptor, bytes.slice(0, bytes.length >> 1)));
    return real.writeSync(descriptor, bytes, ...rest);
  },
  fsyncSync(descriptor) {
    reach('fsync', paths.get(descriptor));
    real.fsyncSync(descriptor);
  },
  renameSync(from, to) {
    reach('rename', from);
    real.renameSync(from, to);
  },
  rmSync(path, options) {
    reach('rm', path);
    real.rmSync(path, options);
  },
};

if (isMainThread) {
  Object.assign(fs, wrappers);
  syncBuiltinESMExports();
}
