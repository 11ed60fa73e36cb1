import ts from 'typescript';
import { imported, insert } from '../edits';
import type { Decorator } from '../read/decorators';
import { withRole, type ClassReading, type Member } from '../read/members';
import { optionsIn } from '../read/origin';
import { is, presentPartsOf, show, unbranded } from '../read/types';
import { rule, type Edit, type Finding } from '../rule';

const messages = {
  bare: '{{place}} is typed {{type}}, but a bare @Attribute() lets any {{sort}} in. Give it Kind.oneOf(…), or a rule such as @IsIn.',
  literal:
    '{{place}} has the type {{type}} from its initialiser, but takes any {{sort}}. Annotate it with Default<{{sort}}>.',
  oneOf: 'Take only these values.',
  annotate: 'Annotate it with Default<{{sort}}>.',
};
type Id = keyof typeof messages;

const { StringLiteral, NumberLiteral, BigIntLiteral, BooleanLiteral, EnumLike, StringLike, BooleanLike, BigIntLike } =
  ts.TypeFlags;

export const noBareAttribute = rule<Id>({
  description: 'An attribute typed by an enum or by literals takes only those values',
  messages,
  hasSuggestions: true,
  useCase: check,
  otherClass: check,
});

function* check(checker: ts.TypeChecker, reading: ClassReading): Iterable<Finding<Id>> {
  for (const member of withRole(reading, 'Attribute')) {
    const { node, role, place } = member;
    const parts = presentPartsOf(member.type).map(unbranded);
    const [first] = parts;
    if (node.parent !== reading.node || !ts.isPropertyDeclaration(node) || !role || !first) continue;
    if (!parts.every((part) => is(part, StringLiteral | NumberLiteral | BigIntLiteral | BooleanLiteral | EnumLike)))
      continue;
    if (parts.filter((part) => is(part, BooleanLiteral)).length === 2 || isNarrowed(checker, member, role)) continue;

    const sort = is(first, StringLike)
      ? 'string'
      : is(first, BooleanLike)
        ? 'boolean'
        : is(first, BigIntLike)
          ? 'bigint'
          : 'number';
    const data = { place, sort, type: node.type?.getText() ?? show(checker, member.type) };
    if (node.type === undefined && !is(first, EnumLike)) {
      const { name, edits } = imported(checker, node, 'Default', 'type');
      yield {
        node: node.name,
        messageId: 'literal',
        data,
        suggest: [{ messageId: 'annotate', data, edits: [...edits, insert(node.name.end, `: ${name}<${sort}>`)] }],
      };
    } else {
      const edits = narrowing(checker, role, parts);
      yield { node: node.name, messageId: 'bare', data, suggest: edits ? [{ messageId: 'oneOf', edits }] : [] };
    }
  }
}

/** Whether a type, an option or a rule may keep other values out. */
function isNarrowed(checker: ts.TypeChecker, { decorators }: Member, { args }: Decorator): boolean {
  const options = optionsIn(checker, args[0]);
  if (options === undefined || options.has('accept') || options.has('reject')) return true;
  return decorators.some(({ from, name }) => from !== 'casework' && !LETS_OTHERS_IN.test(name));
}

const LETS_OTHERS_IN =
  /^(Api\w+|Expose|Exclude|Type|Allow|ValidateIf|Is(Optional|Defined|NotEmpty|String|Number|Int|Boolean)|(Min|Max)?Length|Column|Field)$/;

function narrowing(checker: ts.TypeChecker, { node, args }: Decorator, parts: readonly ts.Type[]): Edit[] | undefined {
  const values = valuesOf(checker, node, parts);
  if (values === undefined || !ts.isCallExpression(node.expression)) return undefined;
  const { name, edits } = imported(checker, node, 'Kind');
  return [...edits, insert(node.expression.arguments.pos, `${name}.oneOf(${values})${args.length > 0 ? ', ' : ''}`)];
}

/** The arguments of `Kind.oneOf`; there are none for an enum that this file cannot name as a value. */
function valuesOf(checker: ts.TypeChecker, at: ts.Node, parts: readonly ts.Type[]): string | undefined {
  const enums = new Set(parts.map((part) => ts.findAncestor(part.getSymbol()?.valueDeclaration, ts.isEnumDeclaration)));
  for (const each of enums) {
    const symbol = each && checker.resolveName(each.name.text, at, ts.SymbolFlags.Value | ts.SymbolFlags.Alias, true);
    if (each && (!symbol || symbol.declarations?.some(ts.isTypeOnlyImportDeclaration))) return undefined;
  }
  const [only] = enums;
  const isWhole =
    enums.size === 1 &&
    only?.members.length === parts.length &&
    !(ts.getCombinedModifierFlags(only) & ts.ModifierFlags.Const);
  if (isWhole) return only.name.text;
  return parts.map((part) => show(checker, part).replace(/^"([^'\\]*)"$/, "'$1'")).join(', ');
}
