// Runs the manual. A `js` block is a script, and a `text` block after it is what it prints. It says nothing on stderr,
// unless the next block is marked so. A block marked `file=` is saved. Each line of an `sh` block that starts with
// `sluice` is run, and in a block marked `serves` is stopped once it is up. All pages share one project folder.
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { sluice, startNode, startSluice } from './support/cli.js';
import { folder } from './support/files.js';
import { announcedUrl } from './support/http.js';

const PAGES = ['README.md', ...readdirSync('docs').flatMap((name) => (name.endsWith('.md') ? [`docs/${name}`] : []))];
const cwd = folder();
const env = { ...process.env, SLUICE_HISTORY: undefined };

beforeAll(async () => {
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(resolve('.'), join(cwd, 'node_modules/sluice'));
  symlinkSync(resolve('node_modules/rxjs'), join(cwd, 'node_modules/rxjs'));
  expect(await sluice('taxi generate --rows 2000 --out demo/data'.split(' '), { cwd })).toMatchObject({ code: 0 });
});

function blocksOf(page) {
  const matches = readFileSync(page, 'utf8').matchAll(/^```(\w+) ?(.*)\n([^]*?)^```$/gm);
  return Array.from(matches, ([, language, marks, code]) => ({ language, marks, code }));
}

test.each(PAGES.filter((page) => blocksOf(page).some(({ language }) => language !== 'text')))(
  'the examples of %s',
  async (page) => {
    const blocks = blocksOf(page);
    for (const [index, { language, marks, code }] of blocks.entries()) {
      if (marks.startsWith('file=')) {
        writeFileSync(join(cwd, marks.slice('file='.length)), code);
      } else if (marks === 'kafka' || marks === 'spark') {
        // The integration tests run these, with a server.
      } else if (language === 'js') {
        const printed = blocks[index + 1]?.language === 'text' ? { stdout: blocks[index + 1].code } : {};
        expect(await startNode(['--input-type=module', '-e', code], { cwd }).done).toMatchObject({
          code: 0,
          stderr: blocks[index + 2]?.marks === 'stderr' ? blocks[index + 2].code.replaceAll('/project', cwd) : '',
          ...printed,
        });
      } else if (language === 'sh') {
        for (const line of code.split('\n').filter((it) => it.startsWith('sluice '))) {
          const args = Array.from(line.matchAll(/'([^']*)'|\S+/g), ([word, quoted]) => quoted ?? word).slice(1);
          const command = startSluice(args, { cwd, env });
          if (marks === 'serves') await announcedUrl(command).then(() => command.child.kill('SIGTERM'));
          expect(await command.done, line).toMatchObject({ code: marks === 'serves' ? 143 : 0 });
        }
      }
    }
  },
);

test('every link leads to a file and a heading, and the README to every page', () => {
  const linksIn = (page) =>
    Array.from(readFileSync(page, 'utf8').matchAll(/]\(([\w/.-]*)(?:#([\w-]+))?\)/g), ([, target, anchor]) => ({
      path: target ? join(dirname(page), target) : page,
      anchor,
    }));
  const anchorsOf = (page) =>
    Array.from(readFileSync(page, 'utf8').matchAll(/^#+ (.*)/gm), ([, title]) =>
      title
        .toLowerCase()
        .replaceAll(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const isBroken = ({ path, anchor }) => !existsSync(path) || (anchor && !anchorsOf(path).includes(anchor));
  expect(PAGES.flatMap(linksIn).filter(isBroken)).toEqual([]);
  expect(linksIn('README.md').map(({ path }) => path)).toEqual(expect.arrayContaining(PAGES.slice(1)));
});

test('every setting is explained', () => {
  const manual = ['options', 'scaling'].map((page) => readFileSync(`docs/${page}.md`, 'utf8')).join();
  const keys = Array.from(readFileSync('src/settings.ts', 'utf8').matchAll(/^ {4}'([\w.]+)':/gm), ([, key]) => key);
  expect(keys).toContain('sluice.memory');
  expect(keys.filter((key) => !manual.includes(`| \`${key}\` |`))).toEqual([]);
});

test('every error code is explained', () => {
  const codesIn = (path, pattern) => Array.from(readFileSync(path, 'utf8').matchAll(pattern), ([, code]) => code);
  expect(codesIn('docs/errors.md', /^\| `(\w+)`/gm)).toEqual(codesIn('src/errors.ts', /^ {2}\| '(\w+)'/gm));
});
