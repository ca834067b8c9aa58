// Reads the doc comments under which src/functions/catalog.ts exports its records.
import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import ts from 'typescript';

export interface FunctionDoc {
  readonly name: string;
  readonly file: string;
  readonly text: string;
  /** A whole query. */
  readonly example?: string;
}

function docOf(name: string, file: string, statement: ts.Node): FunctionDoc {
  const comment =
    /\/\*\*((?:(?!\*\/)[^])*)\*\/\s*$/.exec(statement.getFullText().slice(0, statement.getLeadingTriviaWidth()))?.[1] ??
    '';
  const parts = comment
    .replace(/\s*\n\s*\*? ?/g, ' ')
    .split('@example')
    .map((part) => part.trim());
  return { name, file, text: parts[0], example: parts.at(1)?.replace(/^(?!SELECT )/, 'SELECT ') };
}

export function functionDocs(file: string = 'src/functions/catalog.ts'): FunctionDoc[] {
  const { statements } = ts.createSourceFile(file, readFileSync(file, 'utf8'), ts.ScriptTarget.Latest, true);
  const variables = statements.filter(ts.isVariableStatement);
  const docsIn = (declarations: readonly ts.VariableStatement[]): FunctionDoc[] =>
    declarations.map((statement) => docOf(statement.declarationList.declarations[0].name.getText(), file, statement));
  const forwarded = statements.filter(ts.isExportDeclaration).flatMap(({ moduleSpecifier, exportClause }) => {
    const from =
      moduleSpecifier && join(dirname(file), (moduleSpecifier as ts.StringLiteral).text.replace(/js$/, 'ts'));
    const available = from ? functionDocs(from) : docsIn(variables);
    if (!exportClause || !ts.isNamedExports(exportClause)) return available;
    return exportClause.elements.flatMap(({ name, propertyName = name }) =>
      available.filter((doc) => doc.name === propertyName.text).map((doc) => ({ ...doc, name: name.text })),
    );
  });
  const isExported = ({ modifiers }: ts.VariableStatement): boolean =>
    modifiers?.[0].kind === ts.SyntaxKind.ExportKeyword;
  return [...docsIn(variables.filter(isExported)), ...forwarded];
}
