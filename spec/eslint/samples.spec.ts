import { readFileSync } from 'node:fs';
import { relative } from 'node:path';
import ts from 'typescript';
import { lint } from './support/lint';
import { filesIn, programOf, root } from './support/program';

const ROLES = /^@(UseCase|Attribute|Input|Output|PreCondition|Step)\(/;

function decoratorsIn(node: ts.Node): ts.Decorator[] {
  return ts.isDecorator(node) ? [node] : node.getChildren().flatMap(decoratorsIn);
}

/** The file once for each of Casework's decorators, without it. */
function withOneRemoved(file: string) {
  const text = readFileSync(file, 'utf8');
  const decorators = decoratorsIn(ts.createSourceFile(file, text, ts.ScriptTarget.Latest, true));
  return decorators
    .filter((each) => ROLES.test(each.getText()))
    .map((decorator, index) => {
      const holder = decorator.parent as ts.ClassDeclaration | ts.PropertyDeclaration;
      const owner = ts.findAncestor(holder, ts.isClassDeclaration)!;
      return {
        place: holder === owner ? owner.name!.text : `${owner.name!.text}.${holder.name!.getText()}`,
        removed: decorator.getText().split('(')[0],
        // Outside a use case, a field that keeps a rule is a field of a DTO, and is still filled and checked.
        staysAField:
          !/^@UseCase/.test(ts.getDecorators(owner)?.[0]?.getText() ?? '') && ts.getDecorators(holder)!.length > 1,
        file: file.replace(/\.ts$/, `.without-${index}.ts`),
        text: text.slice(0, decorator.getStart()) + text.slice(decorator.end),
      };
    });
}

const samples = filesIn('samples');
const broken = samples.flatMap(withOneRemoved).filter(({ staysAField }) => !staysAField);
const program = programOf(samples, new Map(broken.map(({ file, text }) => [file, text])));

it.each(samples.map((file) => [relative(root, file), file]))('%s gets no report', (_name, file) => {
  expect(lint(program, file)).toEqual([]);
});

describe('with one decorator removed', () => {
  it('there is much to remove', () => expect(broken.length).toBeGreaterThan(50));

  it.each(broken)('$place is reported without its $removed', ({ place, removed, file }) => {
    const messages = lint(program, file).map(({ message }) => message);
    expect(messages.filter((each) => each.startsWith(`${place} `) && each.includes(`Add ${removed}(`))).toHaveLength(1);
  });
});
