import { spawn } from 'node:child_process';
import { resolve } from 'node:path';

const CLI = resolve('dist/cli.js');

/** Starts Node. `done` gives how it ended and what it printed. */
export function startNode(args, options = {}) {
  const child = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'pipe'], ...options });
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr'])
    child[name]?.setEncoding('utf8').on('data', (text) => (output[name] += text));
  const done = new Promise((settle) => child.on('close', (code, signal) => settle({ code, signal, ...output })));
  return { child, output, done };
}

export function startSluice(args, { nodeFlags = [], ...options } = {}) {
  return startNode([...nodeFlags, CLI, ...args], options);
}

export const sluice = (args, options) => startSluice(args, options).done;

/** `{ out: 'a', drain: true }` as `--out a --drain`. */
export function flags(values) {
  return Object.entries(values).flatMap(([name, value]) => {
    if (value === undefined) return [];
    return value === true ? [`--${name}`] : [value].flat().flatMap((item) => [`--${name}`, String(item)]);
  });
}
