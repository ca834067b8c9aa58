// The options of `from_json` and `to_json`, which come as a constant map.

import { Span } from '../../compute/bytes.js';
import type { Exact } from '../../compute/exact.js';
import { formatDatum, type Formatter, formatterFor, isoFormatterFor } from '../../compute/text/format.js';
import { type Parser, parserFor } from '../../compute/text/parse.js';
import { SECONDS_PER_DAY } from '../../compute/time/calendar.js';
import { patternReader } from '../../compute/time/patterns/reader.js';
import { patternWriter } from '../../compute/time/patterns/writer.js';
import { findZone, microsOf, UTC, type Zone } from '../../compute/time/zone.js';
import { type Option, text } from '../../options.js';
import type { DataType } from '../../types/data-type.js';
import { mapOf } from '../collections/element-types.js';
import type { Entry } from '../collections/entries.js';
import type { Argument, Dialect } from '../definition.js';

/** How values are spelt. Dates and times follow their pattern, and without one ISO 8601. */
export class Spelling {
  constructor(
    readonly zone: Zone,
    private readonly patterns: Readonly<Partial<Record<DataType['kind'], string>>>,
  ) {}

  hasPattern({ kind }: DataType): boolean {
    return Boolean(this.patterns[kind]);
  }

  parserFor(type: DataType): Parser {
    const [{ zone }, pattern] = [this, this.patterns[type.kind]];
    if (!pattern) return parserFor(type, zone);
    const read = patternReader(pattern);
    return (bytes, start, end) => {
      const reading = read(new Span(bytes.subarray(start, end)));
      if (type.kind === 'date') return reading?.date(zone);
      return type.kind === 'timestamp' ? reading?.instant(zone) : reading?.wallClock();
    };
  }

  formatterFor(type: DataType): Formatter {
    const [{ zone }, pattern] = [this, this.patterns[type.kind]];
    if (!pattern) return isoFormatterFor(type, zone) ?? formatterFor(type, zone);
    const write = patternWriter(pattern, type.kind === 'timestamp' ? zone : UTC);
    return (value, out) =>
      out.append(write(type.kind === 'date' ? microsOf((value as number) * SECONDS_PER_DAY) : (value as Exact)).view());
  }
}

/** The options that both functions have. */
export function spellingOptions({ zone }: Dialect): SpellingOptions {
  const timeZone = { fallback: zone, expected: 'a zone such as Europe/Paris or +01:00', parse: findZone };
  return { dateFormat: text(''), timestampFormat: text(''), timestampNTZFormat: text(''), timeZone };
}

type PatternName = 'dateFormat' | 'timestampFormat' | 'timestampNTZFormat';
type SpellingOptions = Record<PatternName, Option<string>> & { timeZone: Option<Zone> };

export function spellingOf(options: Record<PatternName, string> & { timeZone: Zone }): Spelling {
  const { timeZone, dateFormat: date, timestampFormat: timestamp, timestampNTZFormat: timestamp_ntz } = options;
  return new Spelling(timeZone, { date, timestamp, timestamp_ntz });
}

export function givenOptions(map: Argument | undefined): Record<string, string | undefined> {
  if (!map) return {};
  const { key: keyType, value: valueType } = mapOf(map);
  return Object.fromEntries(
    (map.value as Entry[]).map(([name, value]) => [
      formatDatum(name, keyType, UTC),
      value === null ? undefined : formatDatum(value, valueType, UTC),
    ]),
  );
}
