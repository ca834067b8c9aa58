// Reads the `takes` and `gives` of a function's record, and matches arguments against them.

import { memoized } from '../compute/codegen/memoized.js';
import { castsImplicitly, numericParameter } from '../types/coercion.js';
import { array, BIGINT, type DataType, INT, isIntegral, isOrderable } from '../types/data-type.js';
import { parseType } from '../types/ddl.js';
import type { Argument, Definition, Dialect, Signature } from './definition.js';

export interface Parameter {
  readonly name: string;
  readonly kind: string;
  readonly optional: boolean;
  readonly repeats: boolean;
  /** Whether the API takes a string here for a value, and not for a column's name. */
  readonly takesValues: boolean;
  readonly constant: boolean;
  readonly fallback?: null | boolean | number | string;
}

const DECLARATION = /^(\.\.\.)?(\w+)(\?)?: (.+?)(?: (value|constant))?(?: = (.+))?$/;

function parameterIn(declaration: string): Parameter {
  const [, dots, name = '', mark, kind = '', use, fallback] = DECLARATION.exec(declaration) as (string | undefined)[];
  return {
    name,
    kind,
    optional: [dots, mark, fallback].some(Boolean),
    repeats: dots !== undefined,
    takesValues: use !== undefined,
    constant: use === 'constant',
    fallback: fallback === undefined ? undefined : (JSON.parse(fallback) as Parameter['fallback']),
  };
}

const parsed = new WeakMap<Definition['takes'], readonly Parameter[]>();

export function parametersOf({ takes }: Definition): readonly Parameter[] {
  const parameters = parsed.get(takes) ?? takes.map(parameterIn);
  parsed.set(takes, parameters);
  return parameters;
}

/** The parameter that the argument at this position is for. */
export function parameterAt(record: Definition, index: number): Parameter | undefined {
  const parameters = parametersOf(record);
  return parameters.at(index) ?? parameters.findLast(({ repeats }) => repeats);
}

export function takesCount(record: Definition, count: number): boolean {
  return (
    count >= parametersOf(record).filter(({ optional }) => !optional).length &&
    (count === 0 || parameterAt(record, count - 1) !== undefined)
  );
}

/** As the manual and errors show it: `lpad(str STRING, len INT[, pad STRING])`. `valueMark` follows those that take values. */
export function describeSignature(name: string, record: Definition, valueMark: string = ''): string {
  const parts = parametersOf(record).map(({ name: own, kind, optional, repeats, takesValues }, index) => {
    const text = `${index > 0 ? ', ' : ''}${own}${takesValues ? valueMark : ''}${kind === 'any' ? '' : ` ${kind.toUpperCase()}`}`;
    return repeats ? `${text}...` : optional ? `[${text}]` : text;
  });
  return `${name}(${parts.join('')})`;
}

const KINDS: Readonly<Partial<Record<string, (type: DataType) => DataType | undefined>>> = {
  any: (type) => type,
  lambda: (type) => type,
  number: numericParameter,
  integral: (type) =>
    isIntegral(type) ? type : type.kind === 'void' ? INT : type.kind === 'string' ? BIGINT : undefined,
  orderable: (type) => (isOrderable(type) ? type : undefined),
  array: (type) => (type.kind === 'array' ? type : type.kind === 'void' ? array(type) : undefined),
  map: (type) =>
    type.kind === 'map' ? type : type.kind === 'void' ? { kind: 'map', key: type, value: type } : undefined,
  struct: (type) => (type.kind === 'struct' ? type : undefined),
};

const declaredType = memoized((ddl) => ddl, parseType);

function accepted({ kind }: Parameter, type: DataType): DataType | undefined {
  const family = KINDS[kind];
  if (family) return family(type);
  return castsImplicitly(type, declaredType(kind)) ? declaredType(kind) : undefined;
}

/** The types that `takes` alone makes of the arguments; `undefined` if one of them is not of its kind. */
export function declaredTypes(record: Definition, args: readonly Pick<Argument, 'type'>[]): DataType[] | undefined {
  const types = args.map(({ type }, index) => accepted(parameterAt(record, index) as Parameter, type));
  return types.every((type) => type !== undefined) ? types : undefined;
}

/** The types to cast the arguments to, and that of the result; `undefined` if the function does not take these. */
export function signatureFor(
  record: Definition,
  args: readonly Argument[],
  dialect: Dialect,
): Required<Signature> | undefined {
  const parameters = takesCount(record, args.length) ? declaredTypes(record, args) : undefined;
  if (!parameters) return undefined;
  if (!record.resolve)
    return { parameters, result: record.gives === 'first' ? parameters[0] : declaredType(record.gives) };
  const cast = args.map((arg, index) => ({ ...arg, type: parameters[index] }));
  const signature = record.resolve(cast, dialect);
  return signature && { parameters: signature.parameters ?? parameters, result: signature.result };
}
