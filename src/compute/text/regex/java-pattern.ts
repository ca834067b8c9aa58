import { messageOf, quoted, SluiceError } from '../../../errors.js';
import { type TranslatedPattern, translatePattern } from './translate.js';

/** A pattern that is plain text: no signs, but for escaped ones. */
const LITERAL = /^(?:[^\\^$.|?*+()[{]|\\[^a-zA-Z\d])+$/;
const REPLACEMENT_TOKEN = /\\(.?)|\$(?:(\d+)|\{([a-zA-Z][a-zA-Z\d]*)\})?/gsu;
/** JavaScript's replacements spell a group with two digits. */
const MOST_GROUPS = 99;

/** A regular expression in Java's syntax, with the operations of Java's `Matcher`. */
export class JavaPattern {
  /** The one text that it matches, if it is that simple. */
  readonly literal: string | undefined;
  private readonly translation: TranslatedPattern;
  private readonly regex: RegExp;
  private replacement: { readonly java: string; readonly javaScript: string } | undefined;

  constructor(private readonly pattern: string) {
    this.literal = LITERAL.test(pattern) ? pattern.replace(/\\(.)/gs, '$1') : undefined;
    try {
      this.translation = translatePattern(pattern);
      this.regex = new RegExp(this.translation.source, 'gu');
      // V8 compiles on first use, and only then finds that a pattern is too large.
      this.regex.test('');
    } catch (cause) {
      if (cause instanceof SluiceError) throw cause;
      const reason = messageOf(cause).split(': ').at(-1) ?? '';
      throw new SluiceError('LIMIT_EXCEEDED', `${this.subject()} cannot be compiled (${reason}). Split it up.`, {
        cause,
      });
    }
  }

  test(text: string): boolean {
    this.regex.lastIndex = 0;
    return this.regex.test(text);
  }

  /** The first match, or the one that follows `previous`. */
  find(text: string, previous?: RegExpExecArray): RegExpExecArray | null {
    const end = previous ? previous.index + previous[0].length : 0;
    this.regex.lastIndex = previous?.[0] === '' ? end + ((text.codePointAt(end) ?? 0) > 0xffff ? 2 : 1) : end;
    return this.regex.exec(text);
  }

  findAll(text: string): RegExpExecArray[] {
    const matches: RegExpExecArray[] = [];
    for (let match = this.find(text); match; match = this.find(text, match)) matches.push(match);
    return matches;
  }

  /** What a group captured, which is empty if it took no part. */
  captured(match: RegExpExecArray, group: number): string {
    return match.at(this.numberOf(group)) ?? '';
  }

  replaceAll(text: string, replacement: string): string {
    if (this.replacement?.java !== replacement) {
      // Java reads a replacement, and finds its faults, only where there is a match.
      if (!this.test(text)) return text;
      this.replacement = { java: replacement, javaScript: this.translateReplacement(replacement) };
    }
    return text.replace(this.regex, this.replacement.javaScript);
  }

  /** At most `limit` parts, if that is positive. An empty match at the start makes none, nor the empty pattern at the end. */
  split(text: string, limit: number): string[] {
    if (this.literal !== undefined && limit <= 0) return text.split(this.literal);
    const parts: string[] = [];
    let from = 0;
    for (let match = this.find(text); match && parts.length + 1 !== limit; match = this.find(text, match)) {
      const end = match.index + match[0].length;
      if (end === 0 || (end === text.length && this.pattern === '')) continue;
      parts.push(text.slice(from, match.index));
      from = end;
    }
    parts.push(text.slice(from));
    return parts;
  }

  private subject(): string {
    return `The regular expression ${quoted(this.pattern)}`;
  }

  private numberOf(group: number): number {
    const { groups } = this.translation;
    if (group < 0 || group >= groups.length) {
      const advice =
        groups.length > 1 ? `Choose from 0 to ${groups.length - 1}` : 'Ask for 0, which is the whole match';
      throw new SluiceError('INVALID_ARGUMENT', `${this.subject()} has no group ${group}. ${advice}.`);
    }
    const number = groups[group];
    if (number !== undefined) return number;
    throw new SluiceError(
      'UNSUPPORTED_FEATURE',
      `${this.subject()} has group ${group} in a lookaround, or in a loop whose turns may leave it out or empty. ` +
        'Reading such a group is not supported. Put the group around the loop, or outside the lookaround.',
    );
  }

  private translateReplacement(replacement: string): string {
    const { groups, names } = this.translation;
    const reference = (group: number): string => {
      const number = this.numberOf(group);
      if (number <= MOST_GROUPS) return number === 0 ? '$&' : `$${String(number).padStart(2, '0')}`;
      throw new SluiceError(
        'LIMIT_EXCEEDED',
        `${this.subject()} has too many groups to replace. Write some as (?:...).`,
      );
    };
    return replacement.replace(REPLACEMENT_TOKEN, (token, escaped?: string, digits?: string, name: string = '') => {
      if (escaped) return escaped === '$' ? '$$' : escaped;
      if (digits) {
        // The number takes as many digits as still name a group.
        let length = 1;
        while (length < digits.length && Number(digits.slice(0, length + 1)) < groups.length) length++;
        return reference(Number(digits.slice(0, length))) + digits.slice(length);
      }
      if (names.has(name)) return reference(names.get(name) as number);
      throw new SluiceError(
        'INVALID_ARGUMENT',
        `In the replacement ${quoted(replacement)}, ${token} names no group and escapes nothing. Put \\ before it to keep it.`,
      );
    });
  }
}
