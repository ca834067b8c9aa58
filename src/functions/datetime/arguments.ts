// What the functions of dates and times ask of their arguments.
import { ByteBuffer, compareSpans, type Span } from '../../compute/bytes.js';
import { findZone, UTC, type Zone } from '../../compute/time/zone.js';
import { quoted, SluiceError, suggest } from '../../errors.js';
import { castsImplicitly } from '../../types/coercion.js';
import { type DataType, TIMESTAMP } from '../../types/data-type.js';
import type { Argument } from '../definition.js';

export function isTimestamp({ kind }: DataType): boolean {
  return kind === 'timestamp' || kind === 'timestamp_ntz';
}

/** The type for a parameter that takes either kind of timestamp. */
export function timestampFor(type: DataType): DataType | undefined {
  return isTimestamp(type) ? type : castsImplicitly(type, TIMESTAMP) ? TIMESTAMP : undefined;
}

/** A TIMESTAMP_NTZ is its own wall-clock time. */
export function clockOf({ kind }: DataType, session: Zone): Zone {
  return kind === 'timestamp_ntz' ? UTC : session;
}

const MAX_PREPARED = 1000;

/** For an argument that is nearly always a literal, such as a pattern or a zone: `prepare` runs once for each text. */
export function prepared<Meaning>({ value }: Argument, prepare: (text: string) => Meaning): (text: Span) => Meaning {
  if (typeof value === 'string') {
    const meaning = prepare(value);
    return () => meaning;
  }
  const [known, lastText] = [new Map<string, { meaning: Meaning }>(), new ByteBuffer()];
  let last: { meaning: Meaning } | undefined;
  return (text) => {
    if (last && compareSpans(text, lastText) === 0) return last.meaning;
    const key = text.toString();
    if (known.size > MAX_PREPARED) known.clear();
    last = known.get(key) ?? { meaning: prepare(key) };
    known.set(key, last);
    lastText.clear().append(text.bytes, text.start, text.end);
    return last.meaning;
  };
}

/** Looks up a word without case. `lacks` starts the message for one that is not there. */
export function choice<Meaning>(word: string, choices: ReadonlyMap<string, Meaning>, lacks: string): Meaning {
  const meaning = choices.get(word.toLowerCase());
  if (meaning !== undefined) return meaning;
  throw new SluiceError('INVALID_ARGUMENT', `${lacks} ${quoted(word)}. ${suggest(word, [...choices.keys()])}`);
}

export function zoneNamed(id: string): Zone {
  const zone = findZone(id);
  if (zone) return zone;
  const advice = "Name a region such as 'America/New_York', or an offset such as '+05:30'.";
  throw new SluiceError('INVALID_ARGUMENT', `There is no time zone ${quoted(id)}. ${advice}`);
}

/** Lets a bad literal fail when the query is analyzed, before anything runs. */
export function checkLiteral(argument: Argument | undefined, prepare: (text: string) => unknown): void {
  if (typeof argument?.value === 'string') prepare(argument.value);
}
