// A class as the engine reads it: its members with their decorators, a parent's first.
import ts from 'typescript';
import { decoratorsOf, find, type Decorator } from './decorators';
import { memoize } from './memoize';
import { isCasework, isSource } from './origin';
import { classOf, isVague } from './types';

export type MemberNode =
  ts.PropertyDeclaration | ts.MethodDeclaration | ts.AccessorDeclaration | ts.ParameterDeclaration;

export interface Member {
  readonly name: string;
  /** `Class.name`, for messages. */
  readonly place: string;
  /** The declaration that runs: an override, if there is one. */
  readonly node: MemberNode;
  readonly type: ts.Type;
  /** The decorator that makes it an attribute, a step and so on. An override inherits it. */
  readonly role: Decorator | undefined;
  readonly validators: readonly Decorator[];
  readonly decorators: readonly Decorator[];
  /** It may have a role that cannot be seen: from a wrapper, or from a compiled parent. */
  readonly unsure: boolean;
}

export interface ClassReading {
  readonly name: string;
  readonly node: ts.ClassLikeDeclaration;
  /** The class and those ancestors that have a source, the eldest first. */
  readonly lineage: readonly ts.ClassLikeDeclaration[];
  /** In the order in which they run. */
  readonly members: readonly Member[];
  /** Every role is known, and so is the order. */
  readonly complete: boolean;
}

export function useCaseDecorator(checker: ts.TypeChecker, node: ts.ClassLikeDeclaration): Decorator | undefined {
  return find(decoratorsOf(checker, node), 'UseCase');
}

/** A team's own decorator may stand for `@UseCase`. */
export function isUseCase(checker: ts.TypeChecker, reading: ClassReading): boolean {
  const isWrapped = decoratorsOf(checker, reading.node).some(({ from }) => from === 'wrapper');
  return useCaseDecorator(checker, reading.node) !== undefined || (isWrapped && withRole(reading, 'Step').length > 0);
}

export function withRole({ members }: ClassReading, role: string): Member[] {
  return members.filter((member) => member.role?.name === role);
}

export const readClass = memoize((checker, node: ts.ClassLikeDeclaration): ClassReading | undefined => {
  const type = instanceTypeOf(checker, node);
  if (type === undefined || !isSource(node)) return undefined;
  const { lineage, unread } = ancestryOf(checker, type);
  const members = new Map<string, Member>();

  for (const owner of lineage) {
    for (const [name, declaration] of declarationsIn(owner)) {
      const property = checker.getPropertyOfType(type, name);
      if (property === undefined) continue;
      const inherited = members.get(name);
      const decorators = decoratorsOf(checker, declaration);
      const own = decorators.filter(({ from }) => from === 'casework');
      const role = own.find((each) => each.name !== 'Validate');
      // A member's place in the order is where it is first decorated.
      if (role && !inherited?.role) members.delete(name);
      members.set(name, {
        name,
        place: `${nameOf(owner)}.${name}`,
        node: declaration,
        type: checker.getTypeOfSymbol(property),
        role: role ?? inherited?.role,
        validators: own.length > 0 ? own.filter((each) => each.name === 'Validate') : (inherited?.validators ?? []),
        decorators: [...decorators, ...(inherited?.decorators ?? [])],
        unsure:
          role === undefined &&
          (inherited?.unsure ||
            decorators.some(({ from }) => from === 'wrapper') ||
            unread.some((base) => base.getProperty(name))),
      });
    }
  }
  const all = [...members.values()];
  const complete = unread.length === 0 && all.every(({ role, unsure }) => role || !unsure);
  return { name: nameOf(node), node, lineage, members: all, complete };
}, undefined);

function nameOf({ name }: ts.ClassLikeDeclaration): string {
  return name?.text ?? '(anonymous)';
}

function instanceTypeOf(checker: ts.TypeChecker, node: ts.ClassLikeDeclaration): ts.Type | undefined {
  const symbol = checker.getTypeAtLocation(node).getSymbol();
  return symbol && checker.getDeclaredTypeOfSymbol(symbol);
}

function declarationsIn({ members }: ts.ClassLikeDeclaration): [string, MemberNode][] {
  return members
    .flatMap((each): readonly MemberNode[] => {
      if (ts.isConstructorDeclaration(each))
        return each.parameters.filter((one) => ts.isParameterPropertyDeclaration(one, each));
      const isMember = ts.isPropertyDeclaration(each) || ts.isMethodDeclaration(each) || ts.isAccessor(each);
      return isMember && !has(each, ts.ModifierFlags.Static) ? [each] : [];
    })
    .flatMap((each) => (ts.isIdentifier(each.name) || ts.isStringLiteral(each.name) ? [[each.name.text, each]] : []));
}

export function has(node: ts.Declaration, modifiers: ts.ModifierFlags): boolean {
  return (ts.getCombinedModifierFlags(node) & modifiers) !== 0;
}

export function isPublic(node: ts.Declaration): boolean {
  return !has(node, ts.ModifierFlags.NonPublicAccessibilityModifier);
}

/** `unread` are the ancestors whose decorators cannot be seen. */
function ancestryOf(
  checker: ts.TypeChecker,
  start: ts.Type,
): { lineage: ts.ClassLikeDeclaration[]; unread: ts.Type[] } {
  const lineage: ts.ClassLikeDeclaration[] = [];
  const unread: ts.Type[] = [];
  const seen = new Set<ts.Node>();

  function climb(type: ts.Type): void {
    // A mixin's type lists the class that it adds before the one that it extends.
    if (type.isIntersection()) return [...type.types].reverse().forEach(climb);
    if (isCasework(type.getSymbol())) return;
    const node = classOf(type);
    if (node === undefined || !isSource(node)) {
      if (isVague(type) || type.getProperties().length > 0) unread.push(type);
      return;
    }
    if (seen.has(node)) return;
    seen.add(node);
    const bases = instanceTypeOf(checker, node)?.getBaseTypes() ?? [];
    bases.forEach(climb);
    if (hidesParent(node, bases)) unread.push(checker.getAnyType());
    lineage.push(node);
  }

  climb(start);
  return { lineage, unread };
}

/** A parent that does not resolve, or a mixin whose return type leaves out the class that it adds. */
function hidesParent(node: ts.ClassLikeDeclaration, [base]: readonly ts.Type[]): boolean {
  const parent = node.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)?.types[0];
  if (parent === undefined) return false;
  if (base === undefined) return true;
  const added = classOf(base.isIntersection() ? base.types[0] : base);
  return ts.isCallExpression(parent.expression) && !ts.findAncestor(added, ts.isFunctionLike);
}
