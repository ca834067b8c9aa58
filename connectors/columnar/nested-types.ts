// How the types of one column in several files, or in a file and a schema, fit together at any depth.
import { widerType } from '../../src/types/coercion.js';
import {
  array,
  type DataType,
  elementType,
  type Field,
  isCollection,
  isNested,
  partType,
  sameName,
  sameType,
} from '../../src/types/data-type.js';

/** For each wanted field, the index of the stored one of that name, or -1. Case matters only to tell two apart. */
export function matchFields(wanted: readonly Field[], stored: readonly Field[]): number[] {
  const sources = wanted.map(({ name }, index) => (stored.at(index)?.name === name ? index : -1));
  const taken = new Set(sources);
  for (const matches of [Object.is, sameName]) {
    wanted.forEach(({ name }, index) => {
      if (sources[index] >= 0) return;
      taken.add((sources[index] = stored.findIndex((field, at) => !taken.has(at) && matches(field.name, name))));
    });
  }
  return sources;
}

/** The wider type, unless it would round a decimal. A struct has the fields of both. */
export function holdingBoth(a: DataType, b: DataType): DataType | undefined {
  if (a.kind === 'struct' && b.kind === 'struct') {
    const sources = matchFields(a.fields, b.fields);
    const shared = a.fields.map((field, index) => {
      const type = sources[index] < 0 ? field.type : holdingBoth(field.type, b.fields[sources[index]].type);
      return type && { ...field, type };
    });
    const fields = [...shared, ...b.fields.filter((_, index) => !sources.includes(index))];
    return fields.every((field) => field !== undefined) ? { kind: 'struct', fields } : undefined;
  }
  if (a.kind === 'array' && b.kind === 'array') {
    const element = holdingBoth(a.element, b.element);
    return element && array(element);
  }
  if (a.kind === 'map' && b.kind === 'map') {
    const [key, value] = [holdingBoth(a.key, b.key), holdingBoth(a.value, b.value)];
    return key && value && { kind: 'map', key, value };
  }
  const wider = widerType(a, b);
  const rounds = (type: DataType): boolean =>
    type.kind === 'decimal' && (wider?.kind !== 'decimal' || wider.scale < type.scale);
  return rounds(a) || rounds(b) ? undefined : wider;
}

/** Whether every part of the stored type that the wanted one names can be read as that. */
export function widensTo(stored: DataType, wanted: DataType): boolean {
  if (stored.kind === 'struct' && wanted.kind === 'struct') {
    return matchFields(wanted.fields, stored.fields).every(
      (source, index) => source < 0 || widensTo(stored.fields[source].type, wanted.fields[index].type),
    );
  }
  if (isCollection(stored) && isCollection(wanted))
    return stored.kind === wanted.kind && widensTo(elementType(stored), elementType(wanted));
  return sameType(holdingBoth(wanted, stored) ?? stored, wanted);
}

/** The path to the first field inside a type that none of the others has. */
export function unmatchedField(type: DataType, others: readonly DataType[]): string[] | undefined {
  const alike = others.filter(({ kind }) => kind === type.kind);
  if (!isNested(type) || alike.length === 0) return undefined;
  if (isCollection(type))
    return unmatchedField(
      elementType(type),
      alike.map((other) => partType(other, 0)),
    );
  const otherFields = alike.flatMap((other) => (other.kind === 'struct' ? other.fields : []));
  for (const field of type.fields) {
    const named = otherFields.filter(({ name }) => sameName(name, field.name)).map((other) => other.type);
    const path = named.length === 0 ? [] : unmatchedField(field.type, named);
    if (path) return [field.name, ...path];
  }
  return undefined;
}
