import ts from 'typescript';
import { afterDecorators, imported, insert } from '../edits';
import { isVerdict } from '../read/grants';
import { has, isPublic, useCaseDecorator, type ClassReading, type Member } from '../read/members';
import { contains, isCasework, optionsIn } from '../read/origin';
import { stepsOf } from '../read/steps';
import { partsOf, returnOf } from '../read/types';
import { rule, type Edit, type Finding } from '../rule';
import { besideAttributes, inBareArguments, inBareClasses } from './unfilled-fields';

const messages = {
  method: '{{place}} is public and has no decorator, so it never runs. Add @{{decorator}}(), or make it private.',
  field:
    '{{place}} is public and has no decorator, so Casework passes it by. Add @{{decorator}}(), or make it private.',
  helper: '{{place}} is public, so the compiler takes it for part of the contract. Make it private.',
  result: '{{place}} has no decorator. Add @Output(…), or write "declare readonly result" to narrow the type alone.',
  unfilled: '{{place}} has no decorator, so it is never filled. Add @Attribute().',
  untyped:
    "Casework's rules need types, and check nothing in this file. Set languageOptions.parserOptions.projectService to true.",
  decorate: 'Add @{{decorator}}().',
  hide: 'Make it private.',
};
type Id = keyof typeof messages;

/** Nest, tsyringe and the language call these by name. */
const CALLED_BY_OTHERS =
  /^(onModuleInit|onModuleDestroy|onApplicationBootstrap|beforeApplicationShutdown|onApplicationShutdown|dispose|toJSON|toString|valueOf)$/;

export const noUndecoratedMember = rule<Id>({
  description: 'Every public member of a use case has a decorator',
  messages,
  hasSuggestions: true,

  *useCase(checker, reading) {
    const allow = optionsIn(checker, useCaseDecorator(checker, reading.node)?.args[0])?.get('allow');
    const allowsMethods =
      allow && contains(allow, (each) => ts.isStringLiteralLike(each) && each.text === 'undecoratedMethod');
    for (const member of reading.members) {
      if (!isForgotten(member) || (allowsMethods && ts.isMethodDeclaration(member.node))) continue;
      yield findingFor(checker, member, reading);
    }
    yield* inBareClasses(checker, reading).map((member) => unfilled(checker, member));
  },

  otherClass: (checker, reading) => besideAttributes(reading).map((member) => unfilled(checker, member)),

  expressions: {
    CallExpression: (checker, call) => inBareArguments(checker, call).map((member) => unfilled(checker, member)),
  },

  // To check nothing in silence would look like a pass.
  untyped: (context) => ({
    'ImportDeclaration[source.value="casework"] > ImportSpecifier[imported.name="UseCase"]': (node) => {
      if (/\.[cm]?tsx?$/.test(context.filename)) context.report({ node, messageId: 'untyped' });
    },
  }),
});

function isForgotten({ name, node, role, unsure, decorators, validators }: Member): boolean {
  if (role || unsure || !isPublic(node) || has(node, ts.ModifierFlags.Abstract)) return false;
  if (name === 'result' && has(node, ts.ModifierFlags.Ambient)) return false;
  if (!ts.isMethodDeclaration(node)) return true;
  return validators.length > 0 || (decorators.length === 0 && !CALLED_BY_OTHERS.test(name));
}

function findingFor(checker: ts.TypeChecker, member: Member, reading: ClassReading): Finding<Id> {
  const { node, place } = member;
  if (member.name === 'result') return { node: node.name, messageId: 'result', data: { place } };
  const hide = {
    messageId: 'hide',
    edits: hiding(member, ts.findAncestor(node, ts.isClassLike) === reading.node ? 'private' : 'protected'),
  } as const;
  const isUndo = stepsOf(checker, reading.node).some(({ undo }) => undo?.node === node.name);
  const decorator = isUndo ? undefined : decoratorFor(checker, member);
  if (decorator === undefined) return { node: node.name, messageId: 'helper', data: { place }, suggest: [hide] };
  return {
    node: node.name,
    messageId: ts.isMethodDeclaration(node) ? 'method' : 'field',
    data: { place, decorator },
    suggest: [decorating(checker, member, decorator), hide],
  };
}

/** The role that the compiler reads from the member's type. A getter, a parameter or a function in a field can have none. */
function decoratorFor(checker: ts.TypeChecker, { name, node, type }: Member): string | undefined {
  const [signature] = type.getCallSignatures();
  if (ts.isMethodDeclaration(node)) {
    const parts = partsOf(returnOf(checker, signature));
    return parts.length > 0 && parts.every(isVerdict) ? 'PreCondition' : 'Step';
  }
  if (!ts.isPropertyDeclaration(node) || (signature && node.initializer)) return undefined;
  if (name === 'input') return 'Input';
  return type.getProperty('satisfied') ? 'PreCondition' : type.getProperty('execute') ? 'Step' : 'Attribute';
}

function decorating(
  checker: ts.TypeChecker,
  { node, type }: Member,
  decorator: string,
): NonNullable<Finding<Id>['suggest']>[number] {
  const { name, edits } = imported(checker, node, decorator);
  // The `Other` of `Runner<Other>` or `Runner<typeof Other>`.
  const inner =
    isCasework(type.getProperty('execute')) && node.type && ts.isTypeReferenceNode(node.type)
      ? node.type.typeArguments?.[0]
      : undefined;
  const argument = inner?.getText().replace(/^typeof\s+/, '') ?? '';
  return {
    messageId: 'decorate',
    data: { decorator },
    edits: [...edits, insert(node.getStart(), `@${name}(${argument}) `)],
  };
}

/** Overloads, and a getter and its setter, change together. */
function hiding({ node }: Member, modifier: string): Edit[] {
  const declarations = ts.isClassLike(node.parent)
    ? node.parent.members.filter(
        (each) => each.name?.getText() === node.name.getText() && !has(each, ts.ModifierFlags.Static),
      )
    : [node];
  return (declarations as Member['node'][]).map((each) => {
    const keyword = ts.getModifiers(each)?.find(({ kind }) => kind === ts.SyntaxKind.PublicKeyword);
    return keyword
      ? { range: [keyword.getStart(), keyword.end], text: modifier }
      : insert(afterDecorators(each), `${modifier} `);
  });
}

function unfilled(checker: ts.TypeChecker, member: Member): Finding<Id> {
  const suggest = [decorating(checker, member, 'Attribute')];
  return { node: member.node.name, messageId: 'unfilled', data: { place: member.place }, suggest };
}
