// Schemas and types written as text: `id BIGINT NOT NULL, fare DECIMAL(8, 2)`.
import { quoted, SluiceError, suggest } from '../errors.js';
import * as types from './data-type.js';
import { type DataType, type Field, type IntervalUnit, isIntervalRange } from './data-type.js';

const SIMPLE_TYPES: ReadonlyMap<string, DataType> = new Map(
  Object.entries({
    void: types.VOID,
    boolean: types.BOOLEAN,
    tinyint: types.TINYINT,
    byte: types.TINYINT,
    smallint: types.SMALLINT,
    short: types.SMALLINT,
    int: types.INT,
    integer: types.INT,
    bigint: types.BIGINT,
    long: types.BIGINT,
    float: types.FLOAT,
    real: types.FLOAT,
    double: types.DOUBLE,
    string: types.STRING,
    binary: types.BINARY,
    date: types.DATE,
    timestamp: types.TIMESTAMP,
    timestamp_ltz: types.TIMESTAMP,
    timestamp_ntz: types.TIMESTAMP_NTZ,
  }),
);

export function parseFields(ddl: string): Field[] {
  if (/^\s*struct\s*</i.test(ddl)) return [...(parseType(ddl) as types.StructType).fields];
  const parser = new DdlParser(ddl);
  return parser.whole(parser.fields());
}

export function parseType(ddl: string): DataType {
  const parser = new DdlParser(ddl);
  return parser.whole(parser.type());
}

/** The type that is written at `start` of a longer text, and where it ends. */
export function parseTypeAt(text: string, start: number, fail: Complaint): { type: DataType; end: number } {
  const parser = new DdlParser(text, start, fail);
  return { type: parser.type(), end: parser.position };
}

type Complaint = (problem: string, position: number) => SluiceError;

const UNIT = new RegExp(`(${types.INTERVAL_UNITS.join('|')})\\b`, 'iy');

class DdlParser {
  constructor(
    private readonly text: string,
    public position: number = 0,
    private readonly complaint?: Complaint,
  ) {}

  whole<T>(parsed: T): T {
    this.expect(/$/y, 'a comma or the end');
    return parsed;
  }

  fields(): Field[] {
    const fields: Field[] = [];
    do {
      const word = this.expect(/`(?:[^`]|``)*`|[\p{L}\p{N}_]+/uy, 'a column name');
      const name = word.startsWith('`') ? word.slice(1, -1).replaceAll('``', '`') : word;
      this.accept(/:/y);
      fields.push({ name, type: this.type(), nullable: this.accept(/not\s+null\b/iy) === undefined });
    } while (this.accept(/,/y));
    return fields;
  }

  type(): DataType {
    const word = this.expect(/\w+/y, 'a type');
    const name = word.toLowerCase();
    switch (name) {
      case 'decimal':
      case 'dec':
      case 'numeric':
        return this.decimal();
      case 'varchar':
      case 'char':
        this.expect(/\(\s*\d+\s*\)/y, 'a length');
        return types.STRING;
      case 'interval':
        return this.interval();
      case 'array':
        return this.inAngles(() => ({ kind: 'array', element: this.type() }));
      case 'struct':
        return this.inAngles(() => ({ kind: 'struct', fields: this.fields() }));
      case 'map':
        return this.inAngles(() => {
          const key = this.type();
          this.expect(/,/y, 'a comma');
          return { kind: 'map', key, value: this.type() };
        });
    }
    const type = SIMPLE_TYPES.get(name);
    if (type) return type;
    this.position -= word.length;
    throw this.error(`there is no type ${quoted(word)}. ${suggest(name, [...SIMPLE_TYPES.keys(), 'decimal'])}`);
  }

  private decimal(): DataType {
    if (!this.accept(/\(/y)) return types.decimal(10, 0);
    const precision = Number(this.expect(/\d+/y, 'a precision'));
    const scale = this.accept(/,/y) ? Number(this.expect(/\d+/y, 'a scale')) : 0;
    if (precision < 1 || precision > types.MAX_PRECISION || scale > precision) {
      throw this.error(`a decimal has a precision of 1 to ${types.MAX_PRECISION}, and a scale no greater than that.`);
    }
    this.expect(/\)/y, '")"');
    return types.decimal(precision, scale);
  }

  private interval(): DataType {
    const unit = (): IntervalUnit => this.expect(UNIT, 'a unit such as DAY').toLowerCase() as IntervalUnit;
    const from = unit();
    if (!this.accept(/to\b/iy)) return types.interval(from);
    const type = types.interval(from, unit());
    if (isIntervalRange(type)) return type;
    throw this.error(
      'an interval runs from YEAR to MONTH, or from a longer to a shorter of DAY, HOUR, MINUTE and SECOND.',
    );
  }

  private inAngles(parse: () => DataType): DataType {
    this.expect(/</y, '"<"');
    const type = parse();
    this.expect(/>/y, '">"');
    return type;
  }

  private accept(token: RegExp): string | undefined {
    while (/\s/.test(this.text.charAt(this.position))) this.position++;
    token.lastIndex = this.position;
    const match = token.exec(this.text)?.[0];
    this.position += match?.length ?? 0;
    return match;
  }

  private expect(token: RegExp, description: string): string {
    const match = this.accept(token);
    if (match === undefined) throw this.error(`expected ${description}.`);
    return match;
  }

  private error(problem: string): SluiceError {
    if (this.complaint) return this.complaint(problem, this.position);
    return new SluiceError('INVALID_SCHEMA', `In ${quoted(this.text)} at character ${this.position + 1}: ${problem}`);
  }
}
