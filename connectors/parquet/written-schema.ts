// From our types to the schema of a file. Lists and maps take the standard form, and all but a map's keys is optional.
import { encodeText } from '../../src/compute/bytes.js';
import { quoted, SluiceError } from '../../src/errors.js';
import { type DataType, type Field, isMonths } from '../../src/types/data-type.js';
import { checkLimit } from './limits.js';
import { CONVERTED_TYPES, Physical, Repetition, type SchemaElement } from './thrift.js';

export interface WrittenLeaf {
  readonly path: readonly string[];
  readonly type: DataType;
  readonly physical: number;
}

export interface WrittenSchema {
  readonly elements: SchemaElement[];
  readonly leaves: WrittenLeaf[];
}

const older = (name: (typeof CONVERTED_TYPES)[number]): number => CONVERTED_TYPES.indexOf(name);

/** It throws if the columns cannot be written. */
export function writtenSchema(fields: readonly Field[]): WrittenSchema {
  const elements: SchemaElement[] = [{ name: encodeText('schema'), num_children: fields.length }];
  const leaves: WrittenLeaf[] = [];
  const addElement = (path: readonly string[], repetition: number, rest: Omit<SchemaElement, 'name'>): void => {
    checkLimit('levels of nesting', path.length);
    elements.push({ name: encodeText(path[path.length - 1]), repetition_type: repetition, ...rest });
  };
  const add = (path: readonly string[], type: DataType, repetition: number = Repetition.OPTIONAL): void => {
    if (type.kind === 'struct') {
      if (type.fields.length === 0) throw emptyStruct(path.join('.'));
      addElement(path, repetition, { num_children: type.fields.length });
      for (const field of type.fields) add([...path, field.name], field.type);
    } else if (type.kind === 'array') {
      addElement(path, repetition, { num_children: 1, converted_type: older('LIST'), logicalType: { LIST: {} } });
      addElement([...path, 'list'], Repetition.REPEATED, { num_children: 1 });
      add([...path, 'list', 'element'], type.element);
    } else if (type.kind === 'map') {
      addElement(path, repetition, { num_children: 1, converted_type: older('MAP'), logicalType: { MAP: {} } });
      addElement([...path, 'key_value'], Repetition.REPEATED, { num_children: 2 });
      add([...path, 'key_value', 'key'], type.key, Repetition.REQUIRED);
      add([...path, 'key_value', 'value'], type.value);
    } else {
      const storage = storageOf(type);
      addElement(path, repetition, storage);
      checkLimit('columns', leaves.push({ path, type, physical: storage.type }));
    }
  };
  for (const { name, type } of fields) add([name], type);
  return { elements, leaves };
}

function emptyStruct(column: string): SluiceError {
  const problem = `The column ${quoted(column)} is a struct with no fields, which cannot be written to Parquet.`;
  return new SluiceError('UNSUPPORTED_FEATURE', `${problem} Drop it, or write JSON.`, { place: { column } });
}

function storageOf(type: DataType): Omit<SchemaElement, 'name'> & { type: number } {
  switch (type.kind) {
    case 'boolean':
      return { type: Physical.BOOLEAN };
    case 'tinyint':
    case 'smallint':
      return { type: Physical.INT32, converted_type: older(type.kind === 'tinyint' ? 'INT_8' : 'INT_16') };
    case 'int':
      return { type: Physical.INT32 };
    case 'bigint':
      return { type: Physical.INT64 };
    case 'float':
      return { type: Physical.FLOAT };
    case 'double':
      return { type: Physical.DOUBLE };
    case 'string':
      return { type: Physical.BYTE_ARRAY, converted_type: older('UTF8'), logicalType: { STRING: {} } };
    case 'binary':
      return { type: Physical.BYTE_ARRAY };
    case 'date':
      return { type: Physical.INT32, converted_type: older('DATE'), logicalType: { DATE: {} } };
    case 'timestamp':
    case 'timestamp_ntz': {
      const TIMESTAMP = { isAdjustedToUTC: type.kind === 'timestamp', unit: { MICROS: {} } };
      return { type: Physical.INT64, converted_type: older('TIMESTAMP_MICROS'), logicalType: { TIMESTAMP } };
    }
    case 'decimal': {
      const { precision, scale } = type;
      const physical =
        precision > 18
          ? { type: Physical.FIXED, type_length: 16 }
          : { type: precision > 9 ? Physical.INT64 : Physical.INT32 };
      return {
        ...physical,
        precision,
        scale,
        converted_type: older('DECIMAL'),
        logicalType: { DECIMAL: { precision, scale } },
      };
    }
    case 'interval':
      return { type: isMonths(type) ? Physical.INT32 : Physical.INT64 };
    default:
      return { type: Physical.INT32, logicalType: { UNKNOWN: {} } };
  }
}
