// The package as a user gets it: installed into an empty project by each route, under each supported Node.
import { execFile } from 'node:child_process';
import { cpSync, existsSync, readFileSync } from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import { promisify } from 'node:util';
import { beforeAll, describe, expect, test } from 'vitest';
import { folder } from '../../support/files.js';

/** The oldest that is supported, and the current LTS. */
const NODES = ['20', '26'];
const { devDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const INSTALL = ['install', '--no-audit', '--no-fund', '--prefer-offline'];
/** What `npm run` has set is about this repository, and not about the user's project. */
const ENV = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(npm_(package|lifecycle|config_local_prefix)|SLUICE_)/i.test(name)),
);

async function run(cwd, [command, ...args], node = process.execPath) {
  const path = [
    dirname(node),
    join(cwd, 'node_modules/.bin'),
    ...process.env.PATH.split(delimiter).filter((entry) => !entry.includes('node_modules/.bin')),
  ];
  const running = promisify(execFile)(command, args, { cwd, env: { ...ENV, PATH: path.join(delimiter) } });
  return (await running.catch((error) => Promise.reject(new Error(error.message + error.stdout)))).stdout;
}

async function nodeOf(major) {
  if (process.versions.node.startsWith(`${major}.`)) return process.execPath;
  const prefix = resolve(`.cache/node-${major}`);
  const node = join(prefix, 'node_modules/node/bin/node');
  if (!existsSync(node)) {
    // npm's package `node` fetches the one for this platform in a script, which newer npms do not run unasked.
    const platform = `node-${process.platform === 'darwin' && process.arch === 'arm64' ? 'bin-' : ''}${process.platform}-${process.arch}`;
    await run('.', ['npm', ...INSTALL, '--prefix', prefix, `node@npm:${platform}@${major}`]);
  }
  return node;
}

const routes = {};

beforeAll(async () => {
  // A repository of the files as they are now, committed or not, with nothing installed or built.
  const repository = folder();
  for (const path of (await run('.', ['git', 'ls-files', '-z', '--cached', '--others', '--exclude-standard'])).split(
    '\0',
  ))
    if (path && existsSync(path)) cpSync(path, join(repository, path));
  const git = ['git', '-c', 'user.name=Test', '-c', 'user.email=test@example.invalid', '-c', 'commit.gpgsign=false'];
  for (const args of [['init'], ['add', '-A'], ['commit', '-m', 'All']]) await run(repository, [...git, ...args]);
  routes['a git URL'] = `git+file://${repository}`;
  const packed = folder();
  routes['a tarball'] = join(
    packed,
    (await run('.', ['npm', 'pack', '--silent', '--pack-destination', packed])).trim(),
  );
});

describe.each(NODES.flatMap((major) => ['a tarball', 'a git URL'].map((route) => [route, major])))(
  'from %s on Node %s',
  (route, major) => {
    const project = folder({ 'package.json': '{ "type": "module" }' });
    let inProject;

    beforeAll(async () => {
      const node = await nodeOf(major);
      inProject = (...command) => run(project, command, node);
      cpSync('test/integration/package/project', project, { recursive: true });
      await inProject('npm', ...INSTALL, routes[route]);
    });

    test('taxi-revenue runs', async () => {
      await inProject('sluice', 'taxi', 'generate', '--rows', '5000', '--service', 'green', '--out', 'data');
      const args = ['--green', 'data/synthetic-green', '--zones', 'data/synthetic-zones', '--out', 'report'];
      expect(await inProject('sluice', 'run', 'taxi-revenue', ...args)).toMatch(/Read 5,000 trips[^]*report.html/);
    });

    test('a TypeScript job runs its UDF on the workers, its own connectors and the layers, also from a schedule', async () => {
      const args = ['job.ts', '--master', 'local[2]', '--conf', 'sluice.minBytesPerThread=0'];
      const day = ['--cron', '@daily', '--from', '2024-01-01', '--to', '2024-01-01', '--retries', '0'];
      for (const command of [
        ['run', ...args],
        ['schedule', 'backfill', ...args, ...day],
      ])
        expect(JSON.parse(await inProject('sluice', ...command))).toEqual({
          fees: 40,
          onWorkers: true,
          written: 20,
          layers: [2, 4],
        });
    });

    test('a plain script runs, serves the web UI, and ends', async () => {
      expect(await inProject('node', 'script.mjs')).toBe(`${major} 499500 200 200 200\n`);
    });

    // This is slow, and runs no code of ours, so each route meets one version of Node's types.
    if ((route === 'a tarball') !== (major === NODES[0])) return;
    test('the types check under strict, with those of the libraries', async () => {
      await inProject(
        'npm',
        ...INSTALL,
        '--save-dev',
        `typescript@${devDependencies.typescript}`,
        `@types/node@${major}`,
      );
      expect(
        await inProject(
          'tsc',
          '--noEmit',
          '--strict',
          '--module',
          'nodenext',
          '--target',
          'es2023',
          '--types',
          'node',
          'job.ts',
        ),
      ).toBe('');
    });
  },
);
