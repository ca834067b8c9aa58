// What text formats do with a row that does not fit: fail, keep it with nulls, or drop it. The last two count it.
import { type ErrorCode, errorAt, quoted, SluiceError } from '../../src/errors.js';
import { choice, text } from '../../src/options.js';
import type { ReadContext } from '../../src/plan/connector.js';
import { type Field, sameName, STRING } from '../../src/types/data-type.js';
import { notice } from './notice.js';
import { lineAt, type TextFile } from './text-file.js';

export type ParseMode = 'FAILFAST' | 'PERMISSIVE' | 'DROPMALFORMED';

export const BAD_ROW_OPTIONS = {
  mode: choice<ParseMode>('FAILFAST', 'PERMISSIVE', 'DROPMALFORMED'),
  columnNameOfCorruptRecord: text(''),
};

/** A fault in the text. Its line is found only when it is reported, since a task may start anywhere in a file. */
export class BadText extends Error {
  constructor(
    readonly code: ErrorCode,
    readonly position: number,
    problem: string,
    readonly column?: string,
  ) {
    super(problem);
  }

  async placedIn(file: TextFile): Promise<SluiceError> {
    const line = await lineAt(file, this.position);
    return errorAt(this.code, { file: file.path, line, column: this.column }, this.message);
  }
}

/**
 * The column in which PERMISSIVE keeps the text of bad rows, if there is one: that of the option, or else a given
 * schema's `_corrupt_record`. The format adds it to the table if the schema lacks it.
 */
export function corruptRecordField(
  { mode, columnNameOfCorruptRecord: named }: { mode: ParseMode; columnNameOfCorruptRecord: string },
  schema: readonly Field[] | undefined,
): Field | undefined {
  if (mode !== 'PERMISSIVE') {
    if (named === '') return undefined;
    throw new SluiceError('INVALID_OPTION', 'The option columnNameOfCorruptRecord needs the mode PERMISSIVE.');
  }
  const given = schema?.find(({ name }) => sameName(name, named || '_corrupt_record'));
  if (!given) return named === '' ? undefined : { name: named, type: STRING, nullable: true };
  if (given.type.kind === 'string' && given.nullable) return given;
  const problem = `The column ${quoted(given.name)} keeps bad rows, so it must be a STRING that may be null.`;
  throw new SluiceError('INVALID_SCHEMA', problem, { place: { column: given.name } });
}

/** Counts the bad rows of one task. */
export class BadRows {
  private rows = 0;
  private first: BadText | SluiceError | undefined;
  private example: string | undefined;

  constructor(
    readonly mode: ParseMode,
    private readonly context: ReadContext,
  ) {}

  /** Call it once for each bad row. Under FAILFAST it throws the fault, which is made only if it is needed. */
  add(fault: () => BadText | SluiceError): void {
    if (this.mode === 'FAILFAST') throw fault();
    this.first ??= fault();
    this.rows++;
  }

  /** Passes on what was added since the last call. Call it before the batch that the rows were in is given out. */
  async report(file: TextFile): Promise<void> {
    const { rows, first, mode } = this;
    if (!first || rows === 0) return;
    this.rows = 0;
    this.example ??= (first instanceof BadText ? await first.placedIn(file) : first).message;
    const outcome = mode === 'PERMISSIVE' ? 'kept with nulls' : 'dropped';
    const { countMalformed } = this.context;
    if (countMalformed) countMalformed(rows, outcome, this.example);
    else notice(`Warning: ${file.path}: malformed rows ${outcome}: ${rows}. For example, ${this.example}`);
  }
}
