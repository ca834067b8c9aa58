// Finds the column that a name means.
import { quoted, SluiceError, suggest } from '../../errors.js';
import { isNested, sameName } from '../../types/data-type.js';
import type { Attribute } from '../expression.js';
import { inputsOf, outputOf, type Plan, someNode } from '../logical.js';
import type { Origin } from '../syntax.js';

/** Splits `trips.zone` or `` `a.b` `` at the dots outside backticks. */
export function nameParts(text: string): string[] {
  if (!/^(`([^`]|``)*`|[^.`]+)(\.(`([^`]|``)*`|[^.`]+))*$/.test(text)) return [text];
  const parts = text.match(/`(?:[^`]|``)*`|[^.]+/g) ?? [];
  return parts.map((part) => (part.startsWith('`') ? part.slice(1, -1).replaceAll('``', '`') : part));
}

function inFrame({ qualifier }: Attribute, name: string): boolean {
  return qualifier !== undefined && sameName(qualifier, name);
}

/** The columns of the frame that has this alias. */
export function columnsOf(frame: string, attributes: readonly Attribute[]): readonly Attribute[] {
  const parts = nameParts(frame);
  return parts.length === 1 ? attributes.filter((attribute) => inFrame(attribute, parts[0])) : [];
}

/** A column, and the fields within it that a name such as `window.start` goes on to. */
export interface Path {
  /** Under the name as it was spelt here: Spark names a result so. */
  readonly attribute: Attribute;
  readonly fields: readonly string[];
}

export function findPath(text: string, attributes: readonly Attribute[]): Path | undefined {
  const parts = nameParts(text);
  const visible = attributes.filter(({ hidden }) => !hidden);
  const readings: [among: readonly Attribute[], name: string | undefined, fields: string[]][] = [
    [attributes.filter((attribute) => inFrame(attribute, parts[0])), parts.at(1), parts.slice(2)],
    [visible.filter(({ type }) => isNested(type)), parts.length > 1 ? parts[0] : undefined, parts.slice(1)],
    // A dot in a name from a file needs no backticks, if it can mean nothing else.
    [visible, parts.length > 1 ? text : undefined, []],
    [visible, parts[0], parts.slice(1)],
  ];
  for (const [among, name, fields] of readings) {
    const matches = among.filter((attribute) => name !== undefined && sameName(attribute.name, name));
    if (matches.length > 0)
      return { attribute: { ...theOnly(matches, text), name: name as string, hidden: false }, fields };
  }
  return undefined;
}

export function resolveName(text: string, attributes: readonly Attribute[]): Attribute {
  const path = findPath(text, attributes);
  if (path?.fields.length === 0) return path.attribute;
  throw noSuchColumn(text, attributes);
}

export function noSuchColumn(text: string, attributes: readonly Attribute[]): SluiceError {
  const isQualified = nameParts(text).length > 1;
  const names = attributes.map(({ name, qualifier }) => (isQualified && qualifier ? `${qualifier}.${name}` : name));
  return new SluiceError('UNRESOLVED_COLUMN', `There is no column ${quoted(text)}. ${suggest(text, names)}`, {
    place: { column: text },
  });
}

export function backticked(name: string): string {
  return `\`${name.replaceAll('`', '``')}\``;
}

/** The column taken from another frame, as it appears among the outputs of `scope`. */
export function resolveOrigin(text: string, origin: Origin, scope: readonly Plan[]): Attribute {
  const attributes = scope.flatMap(outputOf);
  const traced = traceAmong(scope, origin);
  // A column of a related frame may be here all the same. One of a frame that is in here, and that has been lost, is not.
  const isPart = scope.some((plan) => someNode(plan, (node) => node === origin.plan));
  const ids = traced.length > 0 || isPart ? traced : [origin.id];
  const matches = attributes.filter(({ id }) => ids.includes(id));
  if (matches.length > 0) return { ...theOnly(matches, text), name: nameParts(text)[0], hidden: false };
  const problem = `The column ${quoted(text)} was taken from a frame whose column is not part of this one.`;
  throw new SluiceError('UNRESOLVED_COLUMN', `${problem} Select it before it is dropped, under a name of its own.`, {
    place: { column: text },
  });
}

function theOnly(matches: readonly Attribute[], text: string): Attribute {
  if (matches.every(({ id }) => id === matches[0].id)) return matches[0];
  const remedy = "Give each frame an alias and write 'alias.column', or rename one of them.";
  throw new SluiceError('AMBIGUOUS_REFERENCE', `${quoted(text)} could be any of ${matches.length} columns. ${remedy}`, {
    place: { column: text },
  });
}

/** If both sides of a join come from the origin, a side that is the origin itself is the one meant. */
function traceAmong(plans: readonly Plan[], origin: Origin): number[] {
  const isOrigin = (plan: Plan): boolean =>
    plan === origin.plan || (plan.kind === 'alias' && plan.input === origin.plan);
  return (plans.some(isOrigin) ? plans.filter(isOrigin) : plans).flatMap((plan) => trace(plan, origin));
}

/** The identities that the origin's column has in a plan's output. */
function trace(plan: Plan, origin: Origin): number[] {
  if (plan === origin.plan) return [origin.id];
  const inputs = inputsOf(plan);
  if (plan.kind === 'alias' || plan.kind === 'union') {
    const below = outputOf(inputs[0]);
    return trace(inputs[0], origin).map((id) => plan.output[below.findIndex((attribute) => attribute.id === id)].id);
  }
  return traceAmong(inputs, origin).filter((id) => outputOf(plan).some((attribute) => attribute.id === id));
}

/** A name as a part of a path: in backticks, if it needs them. */
export function asNamePart(name: string): string {
  return /^[^.`]+$/.test(name) ? name : backticked(name);
}
