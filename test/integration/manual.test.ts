// Runs the manual. A `js` block is a script, and a `text` block after it is what it prints. It says nothing on stderr,
// unless the next block is marked so. A block marked `file=` is saved. Each line of an `sh` block that starts with
// `sluice` is run, and in a block marked `serves` is stopped once it is up. All pages share one project folder.
import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { beforeAll, expect, test } from 'vitest';
import { sluice, startNode, startSluice } from '../support/cli.js';
import { folder } from '../support/files.js';
import { announcedUrl } from '../support/http.js';
import { PAGES } from '../support/manual.js';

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
        // Other tests run these, with a server.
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
