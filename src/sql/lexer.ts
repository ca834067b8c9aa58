// Cuts SQL text into tokens.

import { quoted } from '../errors.js';
import { sqlError } from '../plan/sql-position.js';

export interface Token {
  /** A `word` is a keyword or a plain name, and a `name` is one in backticks. */
  readonly kind: 'word' | 'name' | 'string' | 'binary' | 'number' | 'symbol' | 'end';
  /** With no quotes or escapes. */
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

const WORD = String.raw`[\p{L}\p{N}\p{M}_]`;

const RULES: readonly (readonly [Token['kind'], RegExp, read?: (text: string) => string])[] = [
  ['string', /r'[^']*'|r"[^"]*"/iy, (text) => text.slice(2, -1)],
  ['binary', /x'[^']*'/iy, (text) => text.slice(2, -1)],
  ['string', /'[^'\\]*(?:(?:\\.|'')[^'\\]*)*'|"[^"\\]*(?:(?:\\.|"")[^"\\]*)*"/sy, unescaped],
  ['name', /`[^`]*(?:``[^`]*)*`/y, (text) => text.slice(1, -1).replaceAll('``', '`')],
  ['number', new RegExp(String.raw`(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?(?:bd|[lsydf])?(?!${WORD})`, 'iuy')],
  ['word', new RegExp(`${WORD}+`, 'uy')],
  ['symbol', /<=>|>>>|<<|>>|<>|<=|>=|==|!=|!<|!>|\|\||->|::|[-+*/%&|^~!<>=(),.;:?[\]]/y],
];

const ESCAPES: Readonly<Partial<Record<string, string>>> = {
  0: '\0',
  b: '\b',
  n: '\n',
  r: '\r',
  t: '\t',
  Z: '\x1a',
  '%': '\\%',
  _: '\\_',
};

function unescaped(literal: string): string {
  const doubled = literal[0].repeat(2);
  return literal
    .slice(1, -1)
    .replace(
      /\\(u[\da-fA-F]{4}|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4}|[01][0-7]{2}|.)|''|""/gsu,
      (match, escape?: string) => {
        if (escape === undefined) return match === doubled ? match[0] : match;
        if (escape.length < 3) return ESCAPES[escape] ?? escape;
        return String.fromCodePoint(escape.length === 3 ? parseInt(escape, 8) : parseInt(escape.slice(1), 16));
      },
    );
}

function matchAt(pattern: RegExp, text: string, start: number): string | undefined {
  pattern.lastIndex = start;
  return pattern.exec(text)?.[0];
}

/** Where the next token starts. Comments in brackets nest, and hints count as comments. */
function skipBlanks(text: string, from: number): number {
  const start = from + (matchAt(/(?:\s|--[^\n]*)*/y, text, from) as string).length;
  if (!text.startsWith('/*', start)) return start;
  let depth = 0;
  for (const { 0: bracket, index } of text.slice(start).matchAll(/\/\*|\*\//g)) {
    depth += bracket === '/*' ? 1 : -1;
    if (depth === 0) return skipBlanks(text, start + index + 2);
  }
  throw sqlError('PARSE_SYNTAX_ERROR', { text, start }, 'This comment is never closed.');
}

function tokenAt(text: string, start: number): Token {
  for (const [kind, pattern, read] of RULES) {
    const match = matchAt(pattern, text, start);
    if (match !== undefined) return { kind, text: read?.(match) ?? match, start, end: start + match.length };
  }
  const problem = /['"`]/.test(text[start])
    ? 'This quote is never closed.'
    : `${quoted(text[start])} has no meaning here.`;
  throw sqlError('PARSE_SYNTAX_ERROR', { text, start }, problem);
}

export function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  for (let start = skipBlanks(text, 0); start < text.length; start = skipBlanks(text, tokens[tokens.length - 1].end)) {
    tokens.push(tokenAt(text, start));
  }
  const end = tokens.at(-1)?.end ?? 0;
  return [...tokens, { kind: 'end', text: '', start: end, end }];
}
