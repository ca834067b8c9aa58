// Paths into JSON, such as `$.books[0].title`, with the shapes that Spark gives to the matches of `[*]`.

import type { Span } from '../../compute/bytes.js';
import { JsonCopy } from './copy.js';
import { JsonCursor, type Key, keyOf, type Token } from './cursor.js';

const EVERY = '*';

type Step = Key | number | typeof EVERY;

/** How a match is written: a string without its quotes, as JSON, or with the arrays in it flattened. */
type Style = 'bare' | 'json' | 'flat';

const STEP = /\[(\d+|\*)\]|\.\s*([^.[]+)|\['\s*([^'?]+)'\]/gy;

/** `undefined` for what is no path, and for `.*`, which in Spark matches nothing. */
function parsePath(text: string): Step[] | undefined {
  const steps: Step[] = [];
  let parsed = '$';
  for (const match of text.slice(1).matchAll(STEP)) {
    const [whole, index, afterDot, name = afterDot] = match as (string | undefined)[];
    if (name === EVERY) return undefined;
    steps.push(name === undefined ? (index === EVERY ? EVERY : Number(index)) : keyOf(name));
    parsed += whole as string;
  }
  return parsed === text ? steps : undefined;
}

export class PathSearch {
  private readonly cursor = new JsonCursor('control characters');
  private readonly out = new JsonCopy(this.cursor);
  private readonly steps: readonly Step[] | undefined;
  private readonly fromRoot = (first: Token): boolean => this.match(first, 0, 'bare');

  constructor(path: string) {
    this.steps = parsePath(path);
  }

  /** The text of what the path leads to, valid until the next call. */
  find(json: Span): Span | null {
    this.out.clear();
    return this.steps && this.cursor.read(json, this.fromRoot) ? this.out : null;
  }

  /** Consumes a value, and writes what the steps from `depth` on lead to in it. It tells whether there was anything. */
  private match(token: Token, depth: number, style: Style): boolean {
    const step = this.steps?.at(depth);
    if (step === undefined) return this.write(token, depth, style);
    if (token === 'object' && typeof step === 'object') return this.matchMember(step, depth + 1, style);
    if (token === 'array' && typeof step === 'number') return this.matchElement(step, depth + 1, style);
    if (token === 'array' && step === EVERY) return this.matchEvery(depth + 1, style);
    this.cursor.skip(token);
    return false;
  }

  private write(token: Token, depth: number, style: Style): boolean {
    if (token === 'array' && style === 'flat') return this.countMatches(depth, style) > 0;
    if (token === 'string' && style === 'bare') this.out.copyUnquoted();
    else this.out.copy(token);
    return true;
  }

  private matchMember(key: Key, depth: number, style: Style): boolean {
    const { cursor } = this;
    let found = false;
    while (cursor.nextMember()) {
      const wanted: boolean = !found && cursor.is(key);
      const token = cursor.value();
      if (wanted && token !== 'null') found = this.match(token, depth, style);
      else cursor.skip(token);
    }
    return found;
  }

  private matchElement(index: number, depth: number, style: Style): boolean {
    const { cursor } = this;
    let found = false;
    for (let at = 0; cursor.nextElement(); at++) {
      if (at === index) found = this.match(cursor.value(), depth, this.steps?.at(depth) === EVERY ? 'json' : style);
      else cursor.skip(cursor.value());
    }
    return found;
  }

  /** The matches make an array. That of the outermost `[*]` is left out unless there are several, and `[*][*]` flattens. */
  private matchEvery(depth: number, style: Style): boolean {
    const { out } = this;
    const [flattens, before] = [this.steps?.at(depth) === EVERY, out.end];
    out.separate();
    out.appendAscii('[');
    const first = out.end;
    const count = this.countMatches(flattens ? depth + 1 : depth, flattens || style === 'flat' ? 'flat' : 'json');
    if (count > 1 || flattens || style === 'json') out.appendAscii(']');
    else if (count === 1) out.bytes.copyWithin(first - 1, first, out.end--);
    else out.end = before;
    return count > 0;
  }

  private countMatches(depth: number, style: Style): number {
    let count = 0;
    while (this.cursor.nextElement()) if (this.match(this.cursor.value(), depth, style)) count++;
    return count;
  }
}
