let programCount = 0;

/**
 * Builds one JavaScript function. This is the only place that turns text into code, and the text is ours alone:
 * whatever comes from a user or a file enters through `bind`, as a value.
 */
export class Program {
  private readonly bound: unknown[] = [];
  private readonly setup: string[] = [];
  private readonly body: string[] = [];
  private nameCount = 0;

  /** A name under which the code sees `value`. */
  bind(value: unknown): string {
    const known = this.bound.findIndex((other) => Object.is(other, value));
    return `bound${known >= 0 ? known : this.bound.push(value) - 1}`;
  }

  /** Declares a variable at the top of the function, and so outside its loop. */
  hoist(hint: string, code: string): string {
    const name = this.freshName(hint);
    this.setup.push(`let ${name} = ${code};`);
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

  // eslint-disable-next-line @typescript-eslint/no-unnecessary-type-parameters -- only the caller knows what it wrote
  compile<Signature>(name: string, parameters: string): Signature {
    const source = [
      // V8 shares type feedback between functions of the same text; the number keeps each loop specialised.
      `'use strict'; // ${programCount++}`,
      ...this.bound.map((_, index) => `const bound${index} = bound[${index}];`),
      `return function ${name}(${parameters}) {`,
      ...this.setup,
      ...this.body,
      '};',
    ].join('\n');
    // eslint-disable-next-line @typescript-eslint/no-implied-eval -- see the class comment
    const link = new Function('bound', source) as (bound: unknown[]) => Signature;
    return link(this.bound);
  }

  private freshName(hint: string): string {
    return `${hint}_${this.nameCount++}`;
  }
}
