// Translates a Java pattern to a JavaScript one that finds the same matches. The two engines search in the same order,
// and part ways in three things, which are tracked here so that a pattern that depends on them can be refused:
//
// - JavaScript forgets a loop's groups at each turn, where Java keeps what an earlier turn captured.
// - JavaScript rejects a turn that matches nothing, where Java takes it and leaves the loop.
// - In JavaScript a reference to a group that took no part matches, and in Java it fails.
import { takeAnchor } from './anchors.js';
import { rangeOf, sourceOf } from './character-set.js';
import { readCodePoint, takeSet } from './characters.js';
import { Cursor } from './cursor.js';
import { VERTICAL_SPACE } from './named-sets.js';

export interface TranslatedPattern {
  /** For the flag `u`. */
  readonly source: string;
  /** JavaScript's number for each of Java's groups, from 0; `undefined` where it might capture other text. */
  readonly groups: readonly (number | undefined)[];
  readonly names: ReadonlyMap<string, number>;
}

interface Fragment {
  readonly source: string;
  /** Whether it can match no text: never, only once all else has been tried, or sooner. */
  readonly empty: 'never' | 'last' | 'sooner';
  /** Whether there is more than one length that it may match. */
  readonly varies?: boolean;
  /** Whether it looks at more than the text that it matches. */
  readonly looks?: boolean;
}

export function translatePattern(pattern: string): TranslatedPattern {
  return new Translator(new Cursor(pattern)).translate();
}

function combined(parts: readonly Fragment[], source: string, empty: Fragment['empty']): Fragment {
  return { source, empty, varies: parts.some(({ varies }) => varies), looks: parts.some(({ looks }) => looks) };
}

/** Groups are written with names while their numbers are open, since each atomic part adds one. */
class Translator {
  private groupCount = 0;
  private atomicCount = 0;
  private behind = false;
  private readonly names = new Map<string, number>();
  /** The groups that have taken part in every match that gets as far as the cursor. */
  private readonly settled = new Set<number>();
  private readonly doubtful = new Set<number>();

  constructor(private readonly cursor: Cursor) {}

  translate(): TranslatedPattern {
    const { source, empty } = this.alternatives();
    if (this.cursor.sees(/^\)/)) throw this.cursor.invalid('has a ) that closes nothing');
    const order = ['group0', ...(source.match(/(?<=\(\?<)\w+/g) ?? [])];
    const numbered = source
      .replace(/\(\?<\w+>/g, '(')
      .replace(/\\k<(\w+)>/g, (_, name: string) => `(?:\\${order.indexOf(name)})`);
    return {
      // V8 would try an empty match between the halves of a surrogate pair.
      source: empty === 'never' ? numbered : `(?:^|(?<=[^]))(?:${numbered})`,
      groups: this.groupsAfter(-1).map((group) =>
        this.doubtful.has(group) ? undefined : order.indexOf(`group${group}`),
      ),
      names: this.names,
    };
  }

  private groupsAfter(count: number): number[] {
    return Array.from({ length: this.groupCount - count }, (_, index) => count + 1 + index);
  }

  private unsettle(groups: readonly number[]): void {
    for (const group of groups) this.settled.delete(group);
  }

  private doubt(groups: readonly number[]): void {
    this.unsettle(groups);
    for (const group of groups) this.doubtful.add(group);
  }

  private alternatives(): Fragment {
    const before = this.groupCount;
    const branches = [this.sequence()];
    while (this.cursor.take(/^\|/)) {
      this.unsettle(this.groupsAfter(before));
      branches.push(this.sequence());
    }
    if (branches.length === 1) return branches[0];
    this.unsettle(this.groupsAfter(before));
    const sooner = branches.slice(0, -1).some(({ empty }) => empty !== 'never');
    const source = branches.map((branch) => branch.source).join('|');
    return { ...combined(branches, source, sooner ? 'sooner' : branches[branches.length - 1].empty), varies: true };
  }

  private sequence(): Fragment {
    const parts: Fragment[] = [];
    while (!this.cursor.sees(/^(?:[|)]|$)/)) {
      const flags = this.cursor.take(/^\(\?([a-zA-Z-]*)\)/);
      if (flags) this.setFlags(flags[1]);
      else parts.push(this.repetition());
    }
    const empty = (['never', 'sooner'] as const).find((kind) => parts.some((part) => part.empty === kind)) ?? 'last';
    return combined(parts, parts.map(({ source }) => source).join(''), empty);
  }

  private setFlags(change: string): void {
    const { cursor } = this;
    if (change.includes('c')) throw cursor.unsupported('the flag c');
    if (!/^[idmsuxU]*(?:-[idmsuxU]*)?$/.test(change)) throw cursor.invalid(`has the unknown flags ${change}`);
    const [on, off = ''] = change.replaceAll('U', 'Uu').split('-');
    cursor.flags = (cursor.flags + on).replace(/./g, (flag) => (off.includes(flag) ? '' : flag));
  }

  private repetition(): Fragment {
    const before = this.groupCount;
    const body = this.atom();
    const bounds = this.takeBounds();
    if (!bounds) return body;
    const [[least, most], inside] = [bounds, this.groupsAfter(before)];
    const [mode] = this.cursor.take(/^[?+]/) ?? [];
    const mayBeEmpty = body.empty !== 'never';
    if (most > 1 && (body.empty === 'sooner' || (mayBeEmpty && body.looks && least > 1))) {
      throw this.cursor.unsupported('a repeated part that may match nothing');
    }
    if (most > 1) this.doubt(inside.filter((group) => mayBeEmpty || !this.settled.has(group)));
    if (least === 0) this.unsettle(inside);
    const lazy = mode === '?';
    // A choice, unlike a loop, may match nothing.
    const choice = lazy ? `(?:|${body.source})` : `(?:${body.source}|)`;
    const loop = `(?:${body.source}){${least},${most === Infinity ? '' : most}}${lazy ? '?' : ''}`;
    const sooner = body.empty === 'sooner' || (lazy && least < most);
    const repeated: Fragment = {
      source: mayBeEmpty && least === 0 && most === 1 ? choice : loop,
      empty: least > 0 && !mayBeEmpty ? 'never' : sooner ? 'sooner' : 'last',
      varies: body.varies || least < most,
      looks: body.looks,
    };
    return mode === '+' ? this.atomic(repeated) : repeated;
  }

  private takeBounds(): readonly [least: number, most: number] | undefined {
    const [sign] = this.cursor.take(/^[?*+{]/) ?? [];
    if (sign !== '{') return sign ? [sign === '+' ? 1 : 0, sign === '?' ? 1 : Infinity] : undefined;
    const [least] = this.cursor.take(/^\d+/) ?? [NaN];
    const [most] = this.cursor.take(/^,/) ? (this.cursor.take(/^\d+/) ?? [Infinity]) : [least];
    const bounds = [Number(least), Number(most)] as const;
    if (this.cursor.take(/^\}/) && bounds[0] <= bounds[1] && bounds[0] < 2 ** 31) return bounds;
    throw this.cursor.invalid('has a { that starts no count such as {2} or {2,5}');
  }

  private atom(): Fragment {
    const { cursor } = this;
    if (cursor.sees(/^[?*+]/)) throw cursor.invalid('has a ?, * or + with nothing to repeat');
    if (cursor.sees(/^\{/)) return { source: '', empty: 'last' };
    if (cursor.take(/^\(/)) return this.group();
    if (cursor.take(/^\\R/)) {
      // Java never takes `\r\n` apart to satisfy a count.
      const whole = cursor.sees(/^[?*+{]/) ? '(?!\\r\\n)' : '';
      return { source: `(?:\\r\\n|${whole}[${VERTICAL_SPACE}])`, empty: 'never', varies: true };
    }
    const anchor = takeAnchor(cursor);
    if (anchor) return { source: anchor, empty: 'last', looks: true };
    if (cursor.sees(/^\\[1-9k]/)) return this.reference();
    const set = takeSet(cursor);
    if (set) return { source: sourceOf(set), empty: 'never' };
    const code = readCodePoint(cursor);
    const literal = rangeOf(code, code, cursor.flags);
    return { source: cursor.has('i') ? sourceOf(literal) : literal.members, empty: 'never' };
  }

  private group(): Fragment {
    const { cursor } = this;
    const [{ flags }, { behind }, before] = [cursor, this, this.groupCount];
    const [opening = '', detail = ''] = cursor.take(/^\?(?:<?[=!]|>|(<[a-zA-Z][a-zA-Z\d]*>|[a-zA-Z-]*:))/) ?? [];
    if (opening === '' && cursor.sees(/^\?/)) throw cursor.invalid('has an unknown kind of group after (?');
    const captures = opening === '' || detail.startsWith('<');
    if (captures) this.openGroup(detail.slice(1, -1));
    else if (detail) this.setFlags(detail.slice(0, -1));
    else if (opening !== '?>') this.behind = opening.includes('<');

    const body = this.alternatives();
    if (!cursor.take(/^\)/)) throw cursor.invalid('has a ( that is never closed');
    [cursor.flags, this.behind] = [flags, behind];

    if (captures) this.settled.add(before + 1);
    if (captures || detail) return { ...body, source: `(?${captures ? `<group${before + 1}>` : ':'}${body.source})` };
    if (opening === '?>') return this.atomic(body);
    // JavaScript matches a lookbehind from right to left, and so may share out its text differently.
    if (opening.endsWith('!') || (opening === '?<=' && body.varies)) this.doubt(this.groupsAfter(before));
    return { source: `(${opening}${body.source})`, empty: 'last', looks: true };
  }

  private openGroup(name: string): void {
    if (this.names.has(name)) throw this.cursor.invalid(`has two groups named ${name}`);
    this.groupCount++;
    if (name) this.names.set(name, this.groupCount);
  }

  /** A lookahead never gives back what it matched, and a reference then consumes that. */
  private atomic(body: Fragment): Fragment {
    if (this.behind) throw this.cursor.unsupported('a possessive or atomic part in a lookbehind');
    const name = `atomic${this.atomicCount++}`;
    const source = `(?=(?<${name}>${body.source}))\\k<${name}>`;
    return { ...body, source, empty: body.empty === 'never' ? 'never' : 'last', looks: true };
  }

  private reference(): Fragment {
    const { cursor } = this;
    const [, target = ''] = cursor.take(/^\\k<([a-zA-Z]\w*)>/) ?? cursor.take(/^\\(\d)/) ?? [];
    let group = /^\d/.test(target) ? Number(target) : this.names.get(target);
    if (group === undefined) throw cursor.invalid('has a \\k that names no earlier group');
    // Further digits belong to the number for as long as there is such a group.
    while (/^\d/.test(target) && 10 * group <= this.groupCount) {
      const digit = cursor.take(new RegExp(`^[0-${Math.min(this.groupCount - 10 * group, 9)}]`));
      if (!digit) break;
      group = 10 * group + Number(digit[0]);
    }
    if (!this.settled.has(group)) throw cursor.unsupported('a reference to a group that may take no part in the match');
    if (cursor.has('i') || this.behind)
      throw cursor.unsupported('a reference to a group under (?i) or in a lookbehind');
    return { source: `\\k<group${group}>`, empty: 'last', varies: true, looks: true };
  }
}
