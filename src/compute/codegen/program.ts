type Link = (bound: unknown[]) => unknown;

const MAX_SHARED = 1000;
const shared = new Map<string, Link>();
const functionIds = new WeakMap<object, number>();
let programCount = 0;

function linkOf(source: string): Link {
  // V8 shares type feedback between functions of the same text; the number keeps each loop specialised.
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- see the comment on Program
  return new Function('bound', `'use strict'; // ${programCount++}\n${source}`) as Link;
}

function sharedLink(source: string, key: string): Link {
  if (shared.size === MAX_SHARED) shared.clear();
  if (!shared.has(key)) shared.set(key, linkOf(source));
  return shared.get(key) as Link;
}

function idOf(value: unknown): number | string {
  if (typeof value !== 'function') return typeof value;
  if (!functionIds.has(value)) functionIds.set(value, programCount++);
  return functionIds.get(value) as number;
}

/**
 * Builds one JavaScript function. This is the only place that turns text into code, and the text is ours alone:
 * whatever comes from a user or a file enters through `bind`, as a value.
 *
 * The loop is a function of its own, which is handed plain arrays. It then has no cold code and sees no object
 * shapes, so V8 optimises it quickly, and once.
 */
export class Program {
  private readonly bound: unknown[] = [];
  private readonly setup = new Map<string, string>();
  private readonly body: string[] = [];
  private result = 'fromLoop';
  private nameCount = 0;

  /** A name under which the code sees `value`. */
  bind(value: unknown): string {
    const known = this.bound.findIndex((other) => Object.is(other, value));
    return `bound${known >= 0 ? known : this.bound.push(value) - 1}`;
  }

  /** Declares a constant that is set up before the loop. */
  hoist(hint: string, code: string): string {
    const name = this.freshName(hint);
    this.setup.set(name, code);
    return name;
  }

  /** Declares a variable that keeps its value from row to row. */
  carry(hint: string, code: string): string {
    const name = this.freshName(hint);
    this.body.unshift(`let ${name} = ${code};`);
    return name;
  }

  /** Declares a variable at the current place. */
  variable(hint: string, code: string): string {
    const name = this.freshName(hint);
    this.line(`let ${name} = ${code};`);
    return name;
  }

  line(code: string): void {
    this.body.push(code);
  }

  block(header: string, writeBody: () => void): void {
    this.line(`${header} {`);
    writeBody();
    this.line('}');
  }

  /** The loop over `row`, from 0 to `length`. */
  forEachRow(writeBody: () => void): void {
    this.block('for (let row = 0; row < length; row++)', writeBody);
  }

  /** Sets the result, which is computed after the loop. Without this it is what the loop returns. */
  returns(code: string): void {
    this.result = code;
  }

  /**
   * Shared programs of the same text and bound functions are one function to V8, so all but the first start warm. Their
   * text must settle the types of their arrays.
   */
  // eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- only the caller knows what it wrote
  compile<Signature>(name: string, parameters: string, { isShared = false }: { isShared?: boolean } = {}): Signature {
    const passed = [...(parameters.match(/\w+/g) ?? []), ...this.setup.keys()].join(', ');
    const source = [
      ...this.bound.map((_, index) => `const bound${index} = bound[${index}];`),
      `function ${name}Loop(${passed}) {`,
      ...this.body,
      '}',
      `return function ${name}(${parameters}) {`,
      ...Array.from(this.setup, ([variable, code]) => `const ${variable} = ${code};`),
      `const fromLoop = ${name}Loop(${passed});`,
      `return ${this.result};`,
      '};',
    ].join('\n');
    const link = isShared ? sharedLink(source, `${this.bound.map(idOf).join()} ${source}`) : linkOf(source);
    return link(this.bound) as Signature;
  }

  private freshName(hint: string): string {
    return `${hint}_${this.nameCount++}`;
  }
}
