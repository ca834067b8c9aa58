// Puts a user's source behind the interfaces that connectors/custom reads.
import { checkText, invalidArgument } from '../arguments.js';
import { type Batch, selectColumns } from '../compute/batch.js';
import { sliceRows } from '../compute/concat.js';
import { conformedRows } from '../compute/interop/conform.js';
import { isArrowRows } from '../compute/interop/from-arrow.js';
import { toBatch } from '../compute/interop/values.js';
import type { Zone } from '../compute/time/zone.js';
import { callbackFailed, SluiceError } from '../errors.js';
import type { CustomInput, ScanRequest } from '../plan/connector.js';
import type { CustomStreamInput } from '../plan/stream-connector.js';
import { type Field, sameName } from '../types/data-type.js';
import type { Chunks, ScanContext, Source, StreamSource } from './connectors.js';
import { fieldsOf } from './schema.js';

/** @internal Gives the connector's name. */
export function checkConnector(kind: string, given: unknown, methods: readonly string[]): string {
  const members: Partial<Record<string, unknown>> = typeof given === 'object' ? (given ?? {}) : {};
  if (methods.every((method) => typeof members[method] === 'function'))
    return checkText(`The name of a ${kind}`, members.name);
  throw invalidArgument(`A ${kind}`, `an object with a name and the methods ${methods.join(' and ')}`, given);
}

/** @internal */
export async function calling<Result>(owner: string, action: () => Result): Promise<Awaited<Result>> {
  try {
    return await action();
  } catch (cause) {
    throw callbackFailed(owner, cause);
  }
}

function batchOf(chunk: unknown, all: readonly Field[], { fields, positions }: ScanRequest, zone: Zone): Batch {
  if (Array.isArray(chunk)) {
    const lenient = all.map((field, index) => (positions.includes(index) ? field : { ...field, nullable: true }));
    return selectColumns(toBatch(chunk, lenient, zone), positions);
  }
  if (!isArrowRows(chunk))
    throw invalidArgument('A chunk', 'an array of rows, or a RecordBatch or a Table of apache-arrow', chunk);
  const given = all.filter(
    (field) =>
      fields.some(({ name }) => name === field.name) ||
      chunk.schema.fields.some(({ name }) => sameName(name, field.name)),
  );
  const wanted = fields.map(({ name }) => given.findIndex((field) => field.name === name));
  // A copy, since the source may fill the same buffers again.
  return sliceRows(selectColumns(conformedRows(chunk, given, 'A chunk'), wanted), 0, chunk.numRows);
}

async function* batchesOf(
  name: string,
  read: (context: ScanContext) => Chunks,
  fields: readonly Field[],
  scan: ScanRequest,
  zone: Zone,
): AsyncGenerator<Batch> {
  let [rows, misfit]: [number, SluiceError | undefined] = [0, undefined];
  try {
    for await (const chunk of read({ columns: scan.fields.map((field) => field.name) })) {
      let batch: Batch;
      try {
        batch = batchOf(chunk, fields, scan, zone);
      } catch (error) {
        if (!(error instanceof SluiceError)) throw error;
        misfit = new SluiceError(
          error.code,
          `The source ${name}, in the chunk after ${rows} rows: ${error.message}`,
          error,
        );
        break;
      }
      rows += batch.length;
      yield batch;
    }
  } catch (cause) {
    throw callbackFailed(`The source ${name}`, cause);
  }
  if (misfit) throw misfit;
}

/** @internal */
export function inputOf(source: Source, zone: Zone): CustomInput {
  const [name, fields] = [checkConnector('source', source, ['read']), fieldsOf(source.schema)];
  return { name, fields, read: (scan) => batchesOf(name, (context) => source.read(context), fields, scan, zone) };
}

/** @internal */
export function streamInputOf(source: StreamSource, zone: Zone): CustomStreamInput {
  const [name, fields] = [checkConnector('stream source', source, ['end', 'read']), fieldsOf(source.schema)];
  const owner = `The source ${name}`;
  const offset = async (method: string, ask: () => unknown): Promise<number> => {
    const given = await calling(owner, ask);
    if (Number.isSafeInteger(given)) return given as number;
    throw invalidArgument(`The ${method} of the source ${name}`, 'a whole number', given);
  };
  return {
    name,
    fields,
    start: () => offset('start', () => (source.start ? source.start() : 0)),
    end: () => offset('end', () => source.end()),
    read: (from, to, scan) => batchesOf(name, (context) => source.read(from, to, context), fields, scan, zone),
    commit: (to) => calling(owner, () => source.commit?.(to)),
    close: () => calling(owner, () => source.close?.()),
  };
}
