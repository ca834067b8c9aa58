import { DataFrame } from '../api/data-frame.js';
import type { Flat, Loose } from '../api/row-types.js';
import { checkText, invalidArgument } from '../arguments.js';
import { quoted, SluiceError } from '../errors.js';
import { flag, type Option, parseOptions } from '../options.js';
import { columnNamed } from './column-named.js';
import { similarity } from './similarity.js';

export interface FuzzySelectOptions {
  /** The least similarity, from 0 to 1, that counts as a match. The default is 0.6. */
  readonly matchCutoff?: number;
  /** Lets the one column that has the wanted name, in any case, win over those that are only near it. */
  readonly preferExact?: boolean;
}

interface Candidate {
  readonly source: string;
  readonly target: string;
  readonly score: number;
}

/** Which column a misspelt name means is known only at run time, so only an exact name keeps its type. */
type FuzzilySelected<Row, Name extends string> = Flat<{ [Key in Name]: Key extends keyof Row ? Row[Key] : Loose }>;

const CUTOFF: Option<number> = {
  fallback: 0.6,
  expected: 'a number from 0 to 1',
  parse: (text) => (text.trim() !== '' && Number(text) >= 0 && Number(text) <= 1 ? Number(text) : undefined),
};

/** How many of the nearest columns an error lists when none is near enough. */
const NEAREST_SHOWN = 5;

/** Selects columns by names that may be misspelt or in another case, and gives them the names that were asked for. */
export class FuzzySelectTransformer<const Name extends string = string> {
  readonly #targets: readonly string[];
  readonly #cutoff: number;
  readonly #preferExact: boolean;

  /** `columns` are the names that the result has, in order. */
  constructor(columns: readonly Name[], options: FuzzySelectOptions = {}) {
    this.#targets = checkNames('The columns to select', columns).map((name) => checkText('A column name', name));
    if (columns.length === 0) throw invalidArgument('The columns to select', 'one or more', columns);
    const known = { matchCutoff: CUTOFF, preferExact: flag(false) };
    const { matchCutoff, preferExact } = parseOptions('FuzzySelectTransformer', checkOptions(options), known);
    this.#cutoff = matchCutoff;
    this.#preferExact = preferExact;
  }

  /** Throws unless each name matches one column, and no two match the same. */
  process<Row>(frame: DataFrame<Row>): DataFrame<FuzzilySelected<Row, Name>> {
    if (!(frame instanceof DataFrame)) throw invalidArgument('The frame to process', 'a DataFrame', frame);
    const columns = this.#matches(frame.columns).map(({ source, target }) => columnNamed(source).alias(target));
    const selected: DataFrame = (frame as DataFrame).select(...columns);
    return selected;
  }

  /** What `process` would do to a frame of these columns: the new name of each that it keeps, by its old name. */
  findBestMapping(names: readonly string[]): Record<string, Name> {
    const matches = this.#matches(checkNames('The names to match', names));
    return Object.fromEntries(matches.map(({ source, target }) => [source, target as Name]));
  }

  #matches(sources: readonly string[]): Candidate[] {
    const matches = this.#targets.map((target) => this.#onlyMatch(target, sources));
    for (const { source } of matches) {
      const claims = matches.filter((match) => match.source === source);
      if (claims.length === 1) continue;
      throw new SluiceError(
        'AMBIGUOUS_REFERENCE',
        `The column ${quoted(source)} is the match of several names: ${listed(claims, 'target')}. ` +
          'Ask for it under one name only.',
      );
    }
    return matches;
  }

  #onlyMatch(target: string, sources: readonly string[]): Candidate {
    const ranked = sources
      .map((source) => ({ source, target, score: similarity(target.toLowerCase(), source.toLowerCase()) }))
      .sort((a, b) => b.score - a.score);
    const near = ranked.filter(({ score }) => score >= this.#cutoff);
    const exact = near.filter(({ score }) => score === 1);
    if (near.length === 1 || (this.#preferExact && exact.length === 1)) return near[0];
    if (near.length === 0) {
      const nearest = `The nearest are ${listed(ranked.slice(0, NEAREST_SHOWN), 'source')}. Correct the name, or lower matchCutoff.`;
      throw new SluiceError(
        'UNRESOLVED_COLUMN',
        `No column matches ${quoted(target)} with a score of ${this.#cutoff} or more. ` +
          (ranked.length > 0 ? nearest : 'There are no columns.'),
      );
    }
    throw new SluiceError(
      'AMBIGUOUS_REFERENCE',
      `Several columns match ${quoted(target)}: ${listed(near, 'source')}. ${remedyForSeveral(exact.length)}`,
    );
  }
}

function remedyForSeveral(exactMatches: number): string {
  if (exactMatches === 1) return 'Set preferExact to take the exact one, or raise matchCutoff.';
  if (exactMatches === 0) return 'Raise matchCutoff, or give the exact name and set preferExact.';
  return 'More than one is exact, so preferExact cannot choose: rename them with toDF.';
}

function listed(candidates: readonly Candidate[], side: 'source' | 'target'): string {
  return candidates.map((candidate) => `${quoted(candidate[side])} (${candidate.score.toFixed(3)})`).join(', ');
}

function checkNames(what: string, names: unknown): readonly string[] {
  if (Array.isArray(names) && names.every((name) => typeof name === 'string')) return names;
  throw invalidArgument(what, 'an array of strings', names);
}

function checkOptions(options: unknown): Record<string, unknown> {
  if (typeof options === 'object' && options !== null) return { ...options };
  throw invalidArgument('The options', 'an object, such as { matchCutoff: 0.8 }', options);
}
