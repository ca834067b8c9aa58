// From a file's schema to a tree of columns with our types. Lists and maps follow the format's rules for older files.
import { decodeText } from '../../src/compute/bytes.js';
import { array, BINARY, type DataType, type Field, struct } from '../../src/types/data-type.js';
import type { Nanoseconds } from '../columnar/nanoseconds.js';
import { annotationOf, type Meaning, meaningOf } from './leaf-types.js';
import { checkLimit } from './limits.js';
import { intervalIn, sparkPart, type SparkType } from './spark-schema.js';
import { Repetition, type SchemaElement } from './thrift.js';

/** How a column's values are stored. */
export interface Leaf extends Meaning {
  readonly physical: number;
  /** The length of a FIXED value. */
  readonly width: number;
}

/** Where a value stands among the structs and lists around it. */
export interface Nesting {
  /** The least definition level at which it is not null. */
  readonly level: number;
  /** The least definition level at which it is there at all, if only as a null: no list around it is empty. */
  readonly slotLevel: number;
  /** How many lists are around it, which is its highest repetition level. */
  readonly depth: number;
}

export interface FileColumn extends Field, Nesting {
  /** The index of its first chunk in a row group. */
  readonly chunk: number;
  /** For plain values. */
  readonly leaf?: Leaf;
  /** A struct's fields, an array's element, or a map's entry. */
  readonly parts?: readonly FileColumn[];
  /** What it is, if it cannot be read. Its type is then shown as BINARY. */
  readonly refused?: string;
}

interface Node {
  readonly element: SchemaElement;
  readonly name: string;
  readonly chunk: number;
  readonly children: readonly Node[];
}

export const OUTERMOST: Nesting = { level: 0, slotLevel: 0, depth: 0 };

export function insideList({ level, depth }: Nesting): Nesting {
  return { level: level + 1, slotLevel: level + 1, depth: depth + 1 };
}

/** The plain values of a column, in the order of their chunks. */
export function leafColumns(column: FileColumn): FileColumn[] {
  return column.parts ? column.parts.flatMap(leafColumns) : [column];
}

function treeOf(elements: readonly SchemaElement[]): Node {
  let [next, chunks] = [0, 0];
  const readNode = (depth: number): Node => {
    checkLimit('levels of nesting', depth);
    const element = elements.at(next++);
    if (!element) throw new Error('its schema ends early');
    const node = { element, name: decodeText(element.name), chunk: chunks, children: [] as Node[] };
    while (node.children.length < (element.num_children ?? 0)) node.children.push(readNode(depth + 1));
    if (node.children.length === 0 && typeof element.type === 'number') checkLimit('columns', ++chunks);
    return node;
  };
  const root = readNode(0);
  if (next < elements.length) throw new Error('its schema has parts that belong nowhere');
  return root;
}

const isRepeated = ({ element }: Node): boolean => element.repetition_type === Repetition.REPEATED;

/** `spark` is the schema that Spark keeps in the footer, which alone tells intervals from integers. */
export function fileColumns(
  elements: readonly SchemaElement[],
  nanoseconds: Nanoseconds,
  spark: SparkType,
): FileColumn[] {
  const columnOf = (node: Node, outer: Nesting, hint: SparkType): FileColumn => {
    if (isRepeated(node)) return listOf(node, outer, valueOf(node, insideList(outer), sparkPart(hint, 'elementType')));
    const level = outer.level + (node.element.repetition_type === Repetition.REQUIRED ? 0 : 1);
    return valueOf(node, { ...outer, level }, hint);
  };

  const fieldsOf = ({ children }: Node, nesting: Nesting, hint: SparkType): FileColumn[] =>
    children.map((child, index) => columnOf(child, nesting, sparkPart(hint, index)));

  /** One value of a node, whether or not the node repeats. */
  const valueOf = (node: Node, nesting: Nesting, hint: SparkType): FileColumn => {
    const { element, children } = node;
    if (children.length === 0) return plainOf(node, nesting, nanoseconds, hint);
    const [[repeated], annotation, inner] = [children, annotationOf(element), insideList(nesting)];
    const isMap = annotation.startsWith('MAP') || Boolean(element.logicalType?.MAP);
    const isList = annotation === 'LIST' || Boolean(element.logicalType?.LIST);
    if (!(isMap || isList) || children.length > 1 || !isRepeated(repeated))
      return structOf(node, nesting, fieldsOf(node, nesting, hint));
    if (isMap && repeated.children.length === 2) {
      const [key, value] = (['keyType', 'valueType'] as const).map((part, index) => ({
        ...columnOf(repeated.children[index], inner, sparkPart(hint, part)),
        name: index === 0 ? 'key' : 'value',
      }));
      const type: DataType = { kind: 'map', key: key.type, value: value.type };
      return { ...placed(node, nesting, type), parts: [structOf(repeated, inner, [key, value])] };
    }
    // In the older forms of a list, the repeated node is itself the element.
    const wraps = repeated.children.length === 1 && !['array', `${node.name}_tuple`].includes(repeated.name);
    const elementHint = sparkPart(hint, 'elementType');
    return listOf(
      node,
      nesting,
      wraps && !isRepeated(repeated.children[0])
        ? columnOf(repeated.children[0], inner, elementHint)
        : valueOf(repeated, inner, elementHint),
    );
  };

  return fieldsOf(treeOf(elements), OUTERMOST, spark);
}

function placed({ name, chunk }: Node, { level, slotLevel, depth }: Nesting, type: DataType): FileColumn {
  return { name, type, nullable: true, chunk, level, slotLevel, depth };
}

function listOf(node: Node, nesting: Nesting, element: FileColumn): FileColumn {
  return { ...placed(node, nesting, array(element.type)), parts: [element] };
}

function structOf(node: Node, nesting: Nesting, parts: readonly FileColumn[]): FileColumn {
  return { ...placed(node, nesting, struct(parts.map(({ name, type }) => [name, type]))), parts };
}

function plainOf(node: Node, nesting: Nesting, nanoseconds: Nanoseconds, hint: SparkType): FileColumn {
  const { type: physical, type_length: width } = node.element;
  const meaning = typeof physical === 'number' ? meaningOf(node.element, nanoseconds) : 'a struct with no fields';
  if (typeof meaning === 'string') return { ...placed(node, nesting, BINARY), refused: meaning };
  const type = (meaning.adjust ? undefined : intervalIn(hint, meaning.type)) ?? meaning.type;
  const leaf = { type, adjust: meaning.adjust, physical: physical ?? -1, width: width ?? 0 };
  return { ...placed(node, nesting, type), leaf };
}
