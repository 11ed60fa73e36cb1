// Rules look at the compiler's tree, since a parent class or a flow's member may be in any file. This joins them to ESLint.
import { ESLintUtils, type TSESLint, type TSESTree } from '@typescript-eslint/utils';
import type ts from 'typescript';
import { isUseCase, readClass, useCaseDecorator, type ClassReading } from './read/members';

export interface Edit {
  readonly range: readonly [number, number];
  readonly text: string;
}

interface Message<Id> {
  readonly messageId: Id;
  readonly data?: Readonly<Record<string, string | undefined>>;
}

export interface Finding<Id extends string = string> extends Message<Id> {
  readonly node: ts.Node;
  /** Each remedy changes what the program does, so none is applied unasked. */
  readonly suggest?: readonly (Message<Id> & { readonly edits: readonly Edit[] })[];
}

export type Check<Node, Id extends string> = (
  checker: ts.TypeChecker,
  node: Node,
  program: ts.Program,
) => Iterable<Finding<NoInfer<Id>>>;

interface RuleDefinition<Id extends string> {
  readonly description: string;
  readonly messages: Record<Id, string>;
  readonly hasSuggestions?: true;
  /** For each class that has `@UseCase`. */
  readonly useCase?: Check<ClassReading, Id>;
  /** For each class that has not. */
  readonly otherClass?: Check<ClassReading, Id>;
  /** For each expression that an ESLint selector picks. */
  readonly expressions?: Readonly<Record<string, Check<ts.Expression, Id>>>;
  /** For a file that ESLint reads with no types. */
  readonly untyped?: (context: TSESLint.RuleContext<Id, []>) => TSESLint.RuleListener;
}

export function rule<Id extends string>(definition: RuleDefinition<Id>): TSESLint.RuleModule<Id> {
  const { description, messages, hasSuggestions, useCase, otherClass, expressions = {}, untyped } = definition;
  return ESLintUtils.RuleCreator.withoutDocs<[], Id>({
    meta: { type: 'problem', docs: { description }, messages, schema: [], hasSuggestions },
    defaultOptions: [],
    create(context) {
      const {
        program,
        esTreeNodeToTSNodeMap: toCompiler,
        tsNodeToESTreeNodeMap: toLinter,
      } = context.sourceCode.parserServices ?? {};
      if (!program || !toCompiler || !toLinter) return untyped?.(context) ?? {};
      const checker = program.getTypeChecker();
      const apply =
        (edits: readonly Edit[]): TSESLint.ReportFixFunction =>
        (fixer) =>
          edits.map(({ range, text }) => fixer.replaceTextRange(range, text));

      // Two use cases may inherit one fault.
      const reported = new Set<string>();
      /** A fault in an inherited member of another file is reported at the class that inherits it. */
      const report = (findings: Iterable<Finding<Id>>, fallback: TSESTree.Node): void => {
        for (const { node, messageId, data, suggest = [] } of findings) {
          const isHere = node.getSourceFile() === toCompiler.get(fallback).getSourceFile();
          const place = (isHere && toLinter.get(node)) || fallback;
          const key = JSON.stringify([place.range, messageId, data]);
          if (reported.has(key)) continue;
          reported.add(key);
          const suggestions = isHere ? suggest.map(({ edits, ...message }) => ({ ...message, fix: apply(edits) })) : [];
          context.report({ node: place, messageId, data, suggest: suggestions });
        }
      };

      const listeners: TSESLint.RuleListener = {};
      for (const [selector, check] of Object.entries(expressions))
        listeners[selector] = (node: TSESTree.Node) =>
          report(check(checker, toCompiler.get(node) as ts.Expression, program), node);
      if (useCase ?? otherClass)
        listeners.ClassDeclaration = (node) => {
          const reading = readClass(checker, toCompiler.get(node));
          const check = reading && isUseCase(checker, reading) ? useCase && exceptInherited(useCase) : otherClass;
          if (reading && check) report(check(checker, reading, program), node.id ?? node);
        };
      return listeners;
    },
  });
}

/** What is wrong with a parent that is a use case too is reported there, once. */
function exceptInherited<Id extends string>(check: Check<ClassReading, Id>): Check<ClassReading, Id> {
  return (checker, reading, program) => {
    const findings = [...check(checker, reading, program)];
    const node = reading.lineage.findLast((each) => each !== reading.node && useCaseDecorator(checker, each));
    const parent = node && findings.length > 0 ? readClass(checker, node) : undefined;
    const known = parent ? [...check(checker, parent, program)] : [];
    return findings.filter((own) => !known.some((each) => each.node === own.node && each.messageId === own.messageId));
  };
}
