// Which JSON tokens Spark takes for each type that is not nested. It is stricter than a cast: "1" and 1.0 are no INT.

import { encodeText } from '../../compute/bytes.js';
import type { Datum } from '../../compute/datum.js';
import { type Exact, fitsBits, multiplyExact } from '../../compute/exact.js';
import { MICROS_PER_SECOND } from '../../compute/time/calendar.js';
import { BIGINT, type DataType, isFloating, isIntegral } from '../../types/data-type.js';
import { JsonCopy } from './copy.js';
import { type JsonCursor, NONFINITE, type Token } from './cursor.js';
import type { Spelling } from './options.js';

/** Reads the value that starts with a token. It gives `undefined` if that does not fit the type. */
export type Reader = (token: Token) => Datum | undefined;

const BASE64 = /^(?:[A-Za-z\d+/]{4})*(?:[A-Za-z\d+/]{2}==|[A-Za-z\d+/]{3}=)?$/;
const TIME_WITH_ZONE = /:.*[^\d:.\s]/;

/** The reader is not called for `null`, and leaves an object or array that it refuses unread. */
export function scalarReader(type: DataType, cursor: JsonCursor, spelling: Spelling): Reader {
  const parse = tokenParser(type, cursor, spelling);
  if (isIntegral(type)) return (token) => (token === 'integer' ? parse() : undefined);
  if (isFloating(type)) {
    return (token) => {
      if (token === 'float') return parse();
      // An integer has no negative zero.
      if (token === 'integer') return (parse() as number) + 0;
      return token === 'string' || token === 'nonfinite' ? NONFINITE.get(cursor.text()) : undefined;
    };
  }
  switch (type.kind) {
    case 'string': {
      const copy = new JsonCopy(cursor);
      return (token) => copy.textOf(token);
    }
    case 'boolean':
      return (token) => (token === 'true' || token === 'false' ? token === 'true' : undefined);
    case 'binary':
      return (token) =>
        token === 'string' && BASE64.test(cursor.text()) ? Buffer.from(cursor.text(), 'base64') : undefined;
    case 'decimal':
      return (token) => {
        if (token === 'string') return parse(cursor.text().replaceAll(',', ''));
        return token === 'integer' || token === 'float' ? parse() : undefined;
      };
    case 'timestamp': {
      const parseSeconds = tokenParser(BIGINT, cursor, spelling);
      return (token) => {
        if (token === 'integer') return microsOfSeconds(parseSeconds() as Exact | undefined);
        return token === 'string' ? parse() : undefined;
      };
    }
    case 'timestamp_ntz': {
      const isIso = !spelling.hasPattern(type);
      return (token) => (token === 'string' && !(isIso && TIME_WITH_ZONE.test(cursor.text())) ? parse() : undefined);
    }
    default:
      return (token) => (token === 'string' ? parse() : undefined);
  }
}

function microsOfSeconds(seconds: Exact | undefined): Exact | undefined {
  const micros = seconds === undefined ? undefined : multiplyExact(seconds, MICROS_PER_SECOND);
  return micros !== undefined && fitsBits(micros, 64) ? micros : undefined;
}

/** Parses the cursor's token, or else a text that is given in its place. */
function tokenParser(type: DataType, cursor: JsonCursor, spelling: Spelling): (text?: string) => Datum | undefined {
  const parse = spelling.parserFor(type);
  const { token } = cursor;
  return (text = cursor.plain ? undefined : cursor.text()) => {
    if (text === undefined) return parse(token.bytes, token.start, token.end) as Datum | undefined;
    const bytes = encodeText(text);
    return parse(bytes, 0, bytes.length) as Datum | undefined;
  };
}
