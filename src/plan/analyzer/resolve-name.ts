// Finds the column that a name means.
import { quoted, SluiceError, suggest } from '../../errors.js';
import { sameName } from '../../types/data-type.js';
import { type Attribute, column, type Expr } from '../expression.js';
import { inputsOf, outputOf, type Plan, someNode } from '../logical.js';
import { fieldNamed } from '../structs.js';
import type { Origin } from '../syntax.js';

/** Splits `trips.zone` or `` `a.b` `` at the dots outside backticks. */
function nameParts(text: string): string[] {
  if (!/^(`([^`]|``)*`|[^.`]+)(\.(`([^`]|``)*`|[^.`]+))*$/.test(text)) return [text];
  const parts = text.match(/`(?:[^`]|``)*`|[^.]+/g) ?? [];
  return parts.map((part) => (part.startsWith('`') ? part.slice(1, -1).replaceAll('``', '`') : part));
}

function inFrame({ qualifier }: Attribute, name: string): boolean {
  return qualifier !== undefined && sameName(qualifier, name);
}

/** The columns that `*` or `frame.*` stands for; `undefined` for any other name. */
export function expandStar(text: string, attributes: readonly Attribute[]): readonly Attribute[] | undefined {
  if (text === '*') return attributes;
  if (!text.endsWith('.*')) return undefined;
  const [frame] = nameParts(text.slice(0, -2));
  const matches = attributes.filter((attribute) => inFrame(attribute, frame));
  return matches.length > 0 ? matches : undefined;
}

/** The column, under the name as it was spelt here: Spark names a result so. */
export function resolveName(text: string, attributes: readonly Attribute[]): Attribute {
  const parts = nameParts(text);
  const called = (name: string): Attribute[] =>
    attributes.filter((attribute) => sameName(attribute.name, name)).map((attribute) => ({ ...attribute, name }));
  const qualified = parts.length === 2 ? called(parts[1]).filter((attribute) => inFrame(attribute, parts[0])) : [];
  const plain = parts.length === 1 ? called(parts[0]) : qualified;
  return theOnly(plain.length > 0 ? plain : called(text), text, attributes);
}

/** A column or, as in `window.start`, a field of one. */
export function resolvePath(text: string, attributes: readonly Attribute[]): Expr {
  const parts = nameParts(text);
  const isStruct = (attribute: Attribute, name: string): boolean =>
    attribute.type.kind === 'struct' && sameName(attribute.name, name);
  const qualified =
    parts.length > 1 &&
    attributes.some((attribute) => inFrame(attribute, parts[0]) && sameName(attribute.name, parts[1]));
  const taken = qualified ? 2 : 1;
  if (parts.length === taken || !attributes.some((attribute) => isStruct(attribute, parts[taken - 1])))
    return column(resolveName(text, attributes));
  const struct = resolveName(parts.slice(0, taken).map(backticked).join('.'), attributes);
  return parts.slice(taken).reduce<Expr>((outer, name) => fieldNamed(outer, name, quoted(struct.name)), column(struct));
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
  if (matches.length > 0) return theOnly(matches, text, attributes);
  const problem = `The column ${quoted(text)} was taken from a frame whose column is not part of this one.`;
  throw new SluiceError('UNRESOLVED_COLUMN', `${problem} Select it before it is dropped, under a name of its own.`, {
    place: { column: text },
  });
}

function theOnly(matches: readonly Attribute[], text: string, attributes: readonly Attribute[]): Attribute {
  const place = { column: text };
  if (matches.length === 0) {
    const advice = suggest(
      text,
      attributes.map(({ name }) => name),
    );
    throw new SluiceError('UNRESOLVED_COLUMN', `There is no column ${quoted(text)}. ${advice}`, { place });
  }
  if (matches.every(({ id }) => id === matches[0].id)) return matches[0];
  const remedy = "Give each frame an alias and write 'alias.column', or rename one of them.";
  throw new SluiceError('AMBIGUOUS_REFERENCE', `${quoted(text)} could be any of ${matches.length} columns. ${remedy}`, {
    place,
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
