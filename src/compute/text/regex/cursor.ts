import { quoted, SluiceError } from '../../../errors.js';

const QUOTATION = /\\Q(.*?)(?:\\E|$)|\\./gsu;

/** Reads a Java pattern from left to right, and knows the flags that hold where it is. */
export class Cursor {
  /** The letters of `(?idmsuxU)` that are on. */
  flags = '';
  private rest: string;

  constructor(private readonly pattern: string) {
    const escaped = (character: string): string => `\\x{${character.codePointAt(0)?.toString(16) ?? ''}}`;
    this.rest = pattern.replace(QUOTATION, (all, text?: string) => text?.replace(/./gsu, escaped) ?? all);
  }

  has(flag: string): boolean {
    return this.flags.includes(flag);
  }

  /** Whether `token`, which starts with `^`, comes next. */
  sees(token: RegExp): boolean {
    if (this.has('x')) this.rest = this.rest.replace(/^(?:[ \t-\r]|#.*)+/, '');
    return token.test(this.rest);
  }

  /** Reads `token` if it comes next, and gives its text and then its groups. */
  take(token: RegExp): string[] | undefined {
    if (!this.sees(token)) return undefined;
    const match = token.exec(this.rest) as string[];
    this.rest = this.rest.slice(match[0].length);
    return match;
  }

  /** For a pattern that Java refuses too. */
  invalid(problem: string): SluiceError {
    return new SluiceError(
      'INVALID_ARGUMENT',
      `The regular expression ${quoted(this.pattern)} ${problem}. Correct it, or put \\ before a sign to match it as it is.`,
    );
  }

  /** For a pattern that JavaScript would match differently. */
  unsupported(feature: string): SluiceError {
    return new SluiceError(
      'UNSUPPORTED_FEATURE',
      `The regular expression ${quoted(this.pattern)} has ${feature}, which is not supported. Rewrite it without that.`,
    );
  }
}
