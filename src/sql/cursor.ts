// The parser's place in the tokens, and the small steps that all its rules take.

import { distance } from 'fastest-levenshtein';
import { quoted, SluiceError } from '../errors.js';
import { sqlError, type SqlPosition } from '../plan/sql-position.js';
import type { Syntax } from '../plan/syntax.js';
import type { DataType } from '../types/data-type.js';
import { parseTypeAt } from '../types/ddl.js';
import { type Token, tokenize } from './lexer.js';
/** The values of `:name`, or in a list those of each `?`. */
export type Bindings = ReadonlyMap<string, Syntax> | readonly Syntax[];

/** Spark reserves almost no word. These end an expression or a table, so they are aliases only after AS. */
const CLAUSE_WORDS: ReadonlySet<string> = new Set(
  `SELECT FROM WHERE GROUP HAVING WINDOW QUALIFY ORDER SORT CLUSTER DISTRIBUTE LIMIT OFFSET UNION INTERSECT EXCEPT MINUS JOIN INNER CROSS LEFT
  RIGHT FULL SEMI ANTI NATURAL ON USING LATERAL PIVOT UNPIVOT TABLESAMPLE FOR AS`.split(/\s+/),
);

export class Cursor {
  private readonly tokens: readonly Token[];
  private index = 0;
  private positionalCount = 0;
  /** What was looked for at this token, for the message if nothing fits. */
  private expected: string[] = [];

  constructor(
    private readonly text: string,
    private readonly parameters: Bindings = [],
  ) {
    this.tokens = tokenize(text);
  }

  get at(): SqlPosition {
    return { text: this.text, start: this.peek().start };
  }

  peek(ahead: number = 0): Token {
    return this.tokens[Math.min(this.index + ahead, this.tokens.length - 1)];
  }

  take(): Token {
    const token = this.peek();
    this.index++;
    this.expected = [];
    return token;
  }

  /** The keyword or symbol that a token is, in upper case. */
  spelling(ahead: number = 0): string {
    const { kind, text } = this.peek(ahead);
    return kind === 'word' || kind === 'symbol' ? text.toUpperCase() : '';
  }

  /** Whether these keywords or symbols come next. They are given with spaces between them. */
  sees(phrase: string): boolean {
    return phrase.split(' ').every((word, ahead) => this.spelling(ahead) === word);
  }

  accept(phrase: string): boolean {
    const found = this.sees(phrase);
    if (found) phrase.split(' ').forEach(() => this.take());
    else this.expected.push(phrase);
    return found;
  }

  oneOf<const Phrase extends string>(...phrases: readonly Phrase[]): Phrase | undefined {
    return phrases.find((phrase) => this.accept(phrase));
  }

  expect(phrase: string): void {
    if (!this.accept(phrase)) throw this.unexpected(/^\w/.test(phrase) ? phrase : `"${phrase}"`);
  }

  list<Item>(parse: () => Item): Item[] {
    const items = [parse()];
    while (this.accept(',')) items.push(parse());
    return items;
  }

  bracketed<Item>(parse: () => Item): Item {
    this.expect('(');
    const item = parse();
    this.expect(')');
    return item;
  }

  seesName(ahead: number = 0): boolean {
    return ['word', 'name'].includes(this.peek(ahead).kind);
  }

  /** Whether a name comes next that starts no clause. */
  seesAlias(): boolean {
    const word = this.spelling();
    return (
      this.seesName() &&
      (!CLAUSE_WORDS.has(word) || (['CLUSTER', 'DISTRIBUTE', 'SORT'].includes(word) && this.spelling(1) !== 'BY'))
    );
  }

  name(what: string = 'a name'): string {
    if (!this.seesName()) throw this.unexpected(what);
    return this.take().text;
  }

  names(): string[] {
    return this.bracketed(() => this.list(() => this.name()));
  }

  type(): DataType {
    const fail = (problem: string, start: number): SluiceError =>
      sqlError('PARSE_SYNTAX_ERROR', { text: this.text, start }, problem[0].toUpperCase() + problem.slice(1));
    const { type, end } = parseTypeAt(this.text, this.peek().start, fail);
    while (this.peek().kind !== 'end' && this.peek().end <= end) this.take();
    return type;
  }

  /** The value of a `?` or a `:name`, if one comes next. It is never read as SQL. */
  parameter(): Syntax | undefined {
    const { at, parameters } = this;
    if (!this.sees('?') && !this.sees(':')) return undefined;
    const name = this.take().text === ':' ? this.name("a parameter's name") : undefined;
    const value =
      'get' in parameters
        ? parameters.get(name ?? '')
        : name === undefined
          ? parameters.at(this.positionalCount++)
          : undefined;
    if (value) return value;
    const problem =
      name === undefined
        ? 'This ? has no value. Give a list with one for each.'
        : `The parameter :${name} has no value. Give it in an object.`;
    throw sqlError('INVALID_ARGUMENT', at, problem);
  }

  /** Checks that nothing is left. */
  finish(): void {
    if (this.peek().kind !== 'end') throw this.unexpected('the end');
    if ('get' in this.parameters || this.positionalCount === this.parameters.length) return;
    throw new SluiceError(
      'INVALID_ARGUMENT',
      `The query has ${this.positionalCount} of ?, but was given ${this.parameters.length} values.`,
    );
  }

  unexpected(wanted: string): SluiceError {
    const { kind, text } = this.peek();
    // A misspelt keyword is often taken for an alias, and then it is the token after it that does not fit.
    const written = [this.spelling(), this.index > 0 ? this.spelling(-1) : ''].filter(
      (word) => word.length > 3 && !CLAUSE_WORDS.has(word),
    );
    const keywords = [...this.expected.map((phrase) => phrase.split(' ')[0]), ...CLAUSE_WORDS].filter(
      (word) => word.length > 3,
    );
    const near = keywords.find((keyword) => written.some((word) => word !== keyword && isNear(word, keyword)));
    return this.error(
      `Expected ${wanted}, but found ${kind === 'end' ? 'the end' : quoted(text)}.${near ? ` Did you mean ${near}?` : ''}`,
    );
  }

  error(problem: string, at: SqlPosition = this.at): SluiceError {
    return sqlError('PARSE_SYNTAX_ERROR', at, problem);
  }
}

/** One edit apart, or with letters swapped. */
function isNear(a: string, b: string): boolean {
  const letters = (word: string): string => Array.from(word).sort().join('');
  return distance(a, b) <= (letters(a) === letters(b) ? 2 : 1);
}
