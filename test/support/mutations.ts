import fc from 'fast-check';

const edits = fc.array(
  fc.record({
    kind: fc.constantFrom('set', 'set', 'set', 'flip', 'flip', 'insert', 'delete', 'cut'),
    at: fc.noBias(fc.nat()),
    byte: fc.oneof(fc.nat(255), fc.constantFrom(0, 1, 0x7f, 0x80, 0xff, ...Buffer.from('{}[]",:\\\n-e.'))),
  }),
  { minLength: 1, maxLength: 3 },
);

function edited(bytes, { kind, at: anywhere, byte }) {
  const at = anywhere % Math.max(bytes.length, 1);
  const put = { set: [byte], flip: [bytes[at] ^ (1 << (byte % 8))], insert: [byte, bytes[at]] }[kind] ?? [];
  return Buffer.concat([bytes.subarray(0, at), Buffer.from(put), bytes.subarray(kind === 'cut' ? Infinity : at + 1)]);
}

/** One of the samples, with a few bytes changed, added or taken away. */
export const mutationsOf = (...samples) =>
  fc.tuple(fc.constantFrom(...samples), edits).map(([sample, some]) => some.reduce(edited, Buffer.from(sample)));

export const runs = (usual) => ({ numRuns: Number(process.env.SLUICE_RUNS ?? usual) });
