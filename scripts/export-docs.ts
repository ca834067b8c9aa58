// An editor shows no doc comment for a member of `functions` that an index exports by name, so this copies it there.
import { readFileSync, writeFileSync } from 'node:fs';
import { globSync } from 'tinyglobby';
import { functionDocs } from './function-docs.js';

export function documentExports(): void {
  const texts = new Map(functionDocs().map(({ name, text }) => [name, text]));
  const documented = (specifier: string, name: string): string => `\n/** ${texts.get(name) ?? ''} */\n${specifier}`;
  for (const path of globSync('dist/types/src/functions/{catalog,conditionals,*/index}.d.ts')) {
    const source = readFileSync(path, 'utf8');
    writeFileSync(
      path,
      source.replace(/(?<=^export \{)[^}]+/gm, (list) => list.replace(/(?:\w+ as )?(\w+)/g, documented)),
    );
  }
}
