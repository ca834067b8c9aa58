import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Vector } from '../../src/compute/batch.js';
import { validityWhere } from '../../src/compute/bitmap.js';
import { codedVector, codingOf } from '../../src/compute/coded.js';
import { datumAt, vectorOf } from '../../src/compute/datum.js';
import { packer, unpacker } from '../../src/operators/wire.js';
import { STRING } from '../../src/types/data-type.js';

const DICTIONARIES = [
  ['a', '', 'é'],
  ['x', 'yy', 'a'],
].map((texts) => vectorOf(STRING, texts));

function columnOf(codes: readonly (number | null)[], dictionary: Vector | undefined): Vector {
  if (!dictionary)
    return vectorOf(
      STRING,
      codes.map((code) => (code === null ? null : String(code))),
    );
  const validity = validityWhere(codes.length, (row) => codes[row] !== null);
  return codedVector(
    dictionary,
    Int32Array.from(codes, (code) => code ?? 0),
    validity,
  );
}

const dataOf = (column: Vector): unknown[] => Array.from({ length: column.length }, (_, row) => datumAt(column, row));

test('strings cross a channel unchanged, however their dictionaries come and go', () => {
  const batch = fc.tuple(fc.array(fc.option(fc.nat(2)), { minLength: 1 }), fc.nat(2), fc.nat(2));
  fc.assert(
    fc.property(fc.array(batch), (batches) => {
      const [pack, unpack] = [packer(), unpacker()];
      for (const [codes, ...choices] of batches) {
        const columns = choices.map((choice) => columnOf(codes, DICTIONARIES.at(choice)));
        const received = unpack(structuredClone(pack({ length: codes.length, columns }))).columns;
        expect(received.map(dataOf)).toEqual(columns.map(dataOf));
        expect(received.map((column) => codingOf(column) !== undefined)).toEqual(choices.map((choice) => choice < 2));
      }
    }),
  );
});

test('a dictionary crosses once', () => {
  const [pack, batch] = [packer(), { length: 1, columns: [columnOf([1], DICTIONARIES[0])] }];
  expect([pack(batch).dictionaries, pack(batch).dictionaries]).toEqual([[DICTIONARIES[0]], ['same']]);
});
