import { execFileSync } from 'node:child_process';
import descriptor from 'protobufjs/ext/descriptor/index.js';
import { expect, test } from 'vitest';
import { ENUMS, MESSAGES, METHODS } from '../../../src/spark/connect/messages.js';
import { PYTHON } from '../../support/python.js';

const files = execFileSync(PYTHON, ['test/integration/spark/descriptors.py'], { encoding: 'utf8' })
  .trim()
  .split('\n')
  .map((line) => descriptor.FileDescriptorProto.decode(Buffer.from(line, 'base64')));

const declared = new Map();
function declare(scope, types) {
  for (const type of types) {
    declared.set(`${scope}.${type.name}`, type);
    declare(`${scope}.${type.name}`, [...(type.nestedType ?? []), ...(type.enumType ?? [])]);
  }
}
for (const file of files) declare(`.${file.package}`, [...file.messageType, ...file.enumType]);

const { Type, Label } = descriptor.FieldDescriptorProto;
const camelCase = (name) => name.replace(/_(\w)/g, (_, letter) => letter.toUpperCase());

/** Follows one of our messages and Spark's side by side, since ours have shorter names. */
function compare(ours, theirName, seen) {
  if (seen.has(`${ours} ${theirName}`)) return;
  seen.add(`${ours} ${theirName}`);
  const theirs = declared.get(theirName);
  for (const [name, number] of Object.entries(ENUMS[ours] ?? {}))
    expect(theirs.value.find((value) => value.number === number)?.name.toLowerCase()).toMatch(new RegExp(`_${name}$`));
  for (const [name, [number, type]] of Object.entries(MESSAGES[ours] ?? {})) {
    const [field, item] = [theirs.field.find((own) => own.number === number), type.replace('[]', '')];
    const kind = item in MESSAGES ? 'message' : item in ENUMS ? 'enum' : item;
    expect(
      [camelCase(field?.name ?? ''), field?.type, field?.label === Label.LABEL_REPEATED],
      `${ours}.${name}`,
    ).toEqual([name, Type[`TYPE_${kind.toUpperCase()}`], type.endsWith('[]')]);
    if (field.typeName) compare(item, field.typeName, seen);
  }
}

test("every field has the name, number and type that Spark's descriptors give it", () => {
  const seen = new Set();
  const { method: methods } = files
    .flatMap(({ service }) => service)
    .find(({ name }) => name === 'SparkConnectService');
  for (const [name, answer] of Object.entries(METHODS)) {
    const { inputType, outputType } = methods.find((method) => method.name === name);
    compare(`${name}Request`, inputType, seen);
    compare(answer, outputType, seen);
  }
  const compared = new Set(Array.from(seen, (pair) => pair.split(' ')[0]));
  // Those are gRPC's, and no error would have its code without them.
  expect(Object.keys({ ...MESSAGES, ...ENUMS }).filter((name) => !compared.has(name))).toEqual([
    'Status',
    'Any',
    'ErrorInfo',
  ]);
});
