import { readFileSync } from 'node:fs';
import { basename, relative } from 'node:path';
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
        wasTheLast: decoratorsIn(owner).length === 1,
        original: file,
        file: file.replace(/\.ts$/, `.without-${index}.ts`),
        text: text.slice(0, decorator.getStart()) + text.slice(decorator.end),
      };
    });
}

/** A class that has lost its only decorator is reported where it is named: these are such files, importing the copy. */
function usersOf({ original, file, place }: ReturnType<typeof withOneRemoved>[number]): [string, string][] {
  const [name] = place.split('.');
  return samples.flatMap((user) => {
    const text = readFileSync(user, 'utf8');
    const from = (target: string) => `/${basename(target, '.ts')}';`;
    const isUser = new RegExp(`@(Input|Output)\\(\\[?${name}\\b`).test(text) && text.includes(from(original));
    return isUser
      ? [[user.replace(/\.ts$/, `.with.${basename(file)}`), text.replaceAll(from(original), from(file))]]
      : [];
  });
}

const samples = filesIn('samples');
const broken = samples
  .flatMap(withOneRemoved)
  .filter(({ staysAField }) => !staysAField)
  .map((each) => ({
    ...each,
    files: [[each.file, each.text] as const, ...(each.wasTheLast ? usersOf(each).slice(0, 1) : [])],
  }));
const program = programOf(samples, new Map(broken.flatMap(({ files }) => files)));

it.each(samples.map((file) => [relative(root, file), file]))('%s gets no report', (_name, file) => {
  expect(lint(program, file)).toEqual([]);
});

describe('with one decorator removed', () => {
  it('there is much to remove', () => expect(broken.length).toBeGreaterThan(50));

  it.each(broken)('$place is reported without its $removed', ({ place, removed, files }) => {
    const messages = files.flatMap(([file]) => lint(program, file, /no-undecorated/)).map(({ message }) => message);
    expect(messages).toContainEqual(expect.stringMatching(`^${place} .*Add ${removed}\\(`));
  });
});
