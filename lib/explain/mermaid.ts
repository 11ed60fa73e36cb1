import { definitionOf } from '../definition/read';
import type { Class } from '../kind/types';
import { DefinitionError } from '../outcome/definition-error';
import { Outcome } from '../outcome/outcome';
import { boxesOf, chartOf, titleOf, type Box, type Part, type Sequence } from './mermaid-chart';
import { pathOf, type Path } from './mermaid-path';

interface Arrow {
  readonly label?: string;
  /** The frame at which it stops, since going on to the box inside would strike out the frame's title. */
  readonly frame?: string;
}

interface Edge extends Arrow {
  readonly from: Box;
  readonly to: Box;
}

const BRACKETS: Record<Box['shape'], readonly [string, string]> = {
  terminal: ['([', '])'],
  preCondition: ['{{', '}}'],
  input: ['[/', '/]'],
  step: ['[', ']'],
  output: ['[\\', '\\]'],
  fork: ['{', '}'],
};

const STYLES = {
  taken: 'fill:#dafbe1,stroke:#1a7f37,stroke-width:2px,color:#1f2328',
  failed: 'fill:#ffebe9,stroke:#cf222e,stroke-width:2px,color:#1f2328',
};

/** Pairs that Mermaid reads even when they are written as codes. An invisible character keeps them apart. */
const READ_AFTER_DECODING = /\$(?=\$)|\\(?=n)|:(?=fa-)|ﬂ(?=°)|¶(?=ß)/g;
const WORD_JOINER = '\u2060';

/**
 * A use case or flow as a Mermaid flowchart. With an outcome, the path that the call took and its ending are marked.
 * It shows names and types, never a value.
 *
 * @example
 * const diagram = toMermaid(SignUp, await execute(SignUp, form));
 */
export function toMermaid(useCase: Class, outcome?: Outcome): string {
  const definition = definitionOf(useCase);
  if (outcome !== undefined && !Outcome.is(outcome)) {
    throw new DefinitionError(`toMermaid(${definition.name}, …) takes an outcome. Put "await" before execute(…).`);
  }
  const start: Box = { id: 'start', shape: 'terminal', lines: [titleOf(definition)] };
  const success: Box = { id: 'success', shape: 'terminal', lines: ['success'] };
  const body = chartOf(definition);
  const chart: Sequence = { id: 'chart', parts: [start, body, success] };
  const edges: Edge[] = [];
  connect(chart, [], edges);
  if (outcome === undefined) return draw(chart, edges, new Map());

  const { status, type } = outcome;
  const ending: Box = status === 'success' ? success : { id: 'ending', shape: 'terminal', lines: [status] };
  const taken = pathOf(body, outcome);
  const known = outcome.transitions.length > 0;
  const path = new Map([
    ...(known ? [[start, undefined] as const] : []),
    ...taken,
    [ending, status === 'success' ? undefined : type],
  ]);
  const whole = ending === success ? chart : { ...chart, parts: [...chart.parts, ending] };
  return draw(whole, [...edges, ...shortcuts(path, edges)], path);
}

/** Adds the edges that lead from `before` into a part and through it, and gives the boxes by which it is left. */
function connect(part: Part, before: readonly Box[], edges: Edge[], arrow: Arrow = {}): readonly Box[] {
  if ('shape' in part) {
    for (const from of before) edges.push({ ...arrow, from, to: part });
    return [part];
  }
  if ('head' in part) {
    const head = connect(part.head, before, edges, arrow);
    const arrowTo = (index: number): Arrow =>
      part.order === 'parallel' ? {} : { label: part.order === 'onlyIf' ? 'yes' : String(index + 1) };
    const last = part.parts.flatMap((each, index) => connect(each, head, edges, arrowTo(index)));
    return part.order === 'onlyIf' ? [...last, ...head] : last;
  }
  // Mermaid misplaces an arrow to a frame that holds other frames.
  const isPlainFrame = part.title !== undefined && part.parts.every((each) => 'shape' in each);
  const first = isPlainFrame ? { ...arrow, frame: part.id } : arrow;
  return part.parts.reduce((last, each, index) => connect(each, last, edges, index === 0 ? first : {}), before);
}

function isTaken({ from, to }: Edge, path: Path): boolean {
  // An `onlyIf` is left by one of its two ways.
  if (from.shape === 'fork' && from.member)
    return path.has(from) && [...path.keys()].at([...path.keys()].indexOf(from) + 1) === to;
  return path.has(from) && path.has(to) && path.get(from) === undefined;
}

/** Where a call left the usual way: by failing, or by `finish`. */
function shortcuts(path: Path, edges: readonly Edge[]): Edge[] {
  return [...path.keys()].flatMap((to, index, boxes) => {
    const from = boxes[index - 1];
    const usual = edges.filter((edge) => edge.to === to);
    return !from || usual.some((edge) => edge.from === from || isTaken(edge, path)) ? [] : [{ ...usual[0], from, to }];
  });
}

function draw(chart: Sequence, edges: readonly Edge[], path: Path): string {
  const order = [...path.keys()];
  const arrows = edges.map((edge) => {
    const { from, to, label, frame = to.id } = edge;
    const thick = isTaken(edge, path) || (path.has(from) && order[order.indexOf(from) + 1] === to);
    return `${from.id} ${thick ? '==>' : '-->'}${label ? `|${label}|` : ''} ${frame}`;
  });
  const marks = Object.entries(STYLES).flatMap(([name, style]) => {
    const marked = boxesOf(chart).filter(
      (box) => path.has(box) && (path.get(box) === undefined) === (name === 'taken'),
    );
    return marked.length > 0
      ? [`classDef ${name} ${style}`, `class ${marked.map(({ id }) => id).join(',')} ${name}`]
      : [];
  });
  return ['flowchart TD', ...indent([...declare(chart, path), ...arrows, ...marks])].join('\n');
}

function declare(part: Part, path: Path): string[] {
  if ('shape' in part) {
    const [open, close] = BRACKETS[part.shape];
    const type = path.get(part);
    const lines = type === undefined || type === part.member ? part.lines : [...part.lines, type];
    return [`${part.id}${open}${quote(lines.join('\n'))}${close}`];
  }
  const inside = part.parts.flatMap((each) => declare(each, path));
  if ('head' in part) return [...declare(part.head, path), ...inside];
  if (part.title === undefined) return inside;
  // Mermaid leaves room for one line above a frame.
  return [`subgraph ${part.id} [${quote(part.title.replace(/[\r\n]+/g, ' '))}]`, ...indent(inside), 'end'];
}

function indent(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

/**
 * Even inside quotes, Mermaid reads Markdown, HTML, icons, formulas and the words "direction TB". So all that is not
 * known to be harmless is written as a character code.
 */
function quote(text: string): string {
  const escape = (line: string): string =>
    line
      .replace(READ_AFTER_DECODING, `$&${WORD_JOINER}`)
      .replace(/[^\p{L}\p{N} ,()]|(?<=direction) |(?<=^ *\d+)\)/gu, (character) => `#${character.codePointAt(0)};`);
  const lines = text.split(/\r\n?|\n/).map(escape);
  return `"${lines.join('<br>') || ' '}"`;
}
