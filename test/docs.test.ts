import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { PAGES } from './support/manual.js';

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
