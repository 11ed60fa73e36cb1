import type { ObjectReader } from '../../conversion/object-reader';
import type { Pipe } from '../../conversion/pipe/pipe';
import { Piping } from '../../conversion/pipe/piping';
import { draftOf, readInput, readLayers, readList } from '../../conversion/read-input';
import { Reading, type Strictness } from '../../conversion/reading';
import { isLiteral, sourceOf } from '../../conversion/source';
import type { ClassInput } from '../../definition/definition';
import { isObject, isPlainObject, isThenable, type Dictionary } from '../../kind/guards';
import { maskWithin } from '../../secrets/masking';
import { issuesOf, type SchemaResult, type StandardSchema } from '../../validation/standard-schema';
import { Data, Feed, frozenSnapshot } from '../data';
import type { Run } from '../run';
import { type Eventually } from '../wait';

/** Makes the run's `input` and `data` from what it was given. Its `reading` then holds what is wrong. */
export function coerce(run: Run): Eventually<void> {
  const { given, execution } = run;
  const { input, secrets } = run.definition;
  const feed = Feed.is(given) ? given : undefined;
  // A secret of an inner use case is one from the start, not only once that use case has read it.
  if (secrets.size > 0) execution.secrets.learn(secrets, feed ? feed.values : given);
  if (feed && input.secrets) execution.secrets.learn(secrets, feed.data.snapshot());
  if (input.form === 'untouched') return takeUntouched(run, feed);
  if (input.form === 'schema') return takeBySchema(run, input.schema, feed);
  if (input.form === 'class' && input.pipes)
    return takeByPipe(run, input, feed ? input.pipes.inner : input.pipes.outermost, feed);
  return input.form === 'class' && input.list
    ? takeList(run, input.reader, feed)
    : takeAttributes(run, input.reader, feed);
}

/** With neither attributes nor `@Input`, the input is passed on as it is. */
function takeUntouched(run: Run, feed: Feed | undefined): void {
  if (feed === undefined) return accept(run, run.given, new Data(run.given, []));
  const { data, values, isRaw } = feed;
  const input = isRaw || run.definition.isFlow ? data.input : frozenSnapshot(data.under(values), run.execution.secrets);
  accept(run, input, data.fork(values, data));
}

function takeAttributes(run: Run, reader: ObjectReader, feed: Feed | undefined): void {
  const { definition, instance } = run;
  const onInstance = definition.input.form === 'attributes';
  const raw = feed ? feed.data.input : run.given;
  const layers = feed && !feed.isRaw ? feed.data.under(feed.values) : undefined;
  const target = onInstance ? instance : reader.create();
  // Unknown keys are refused in a caller's input; `data` is bound to have some.
  const strictness = feed && definition.rejectUnknown ? { ...definition, rejectUnknown: false } : definition;
  const reading = beginReading(run, strictness, onInstance ? instance : undefined);
  if (layers) readLayers(reader, target, layers, reading);
  else readInput(reader, target, raw, reading);
  if (!onInstance && instance) instance.input = target;

  if (reading.faults > 0) {
    const draft = draftOf(reader, target, sourceOf(raw), reading, layers);
    const input = onInstance ? reader.pickEach(target) : target;
    reader.mask?.(input);
    accept(run, input, new Data(undefined, [draft], feed?.data), draft);
  } else {
    const input = onInstance ? reader.pick(target) : target;
    reader.mask?.(input, onInstance);
    masked(run, input);
    accept(run, onInstance ? Object.freeze(input) : reader.seal(input), new Data(undefined, [input], feed?.data));
  }
}

function takeList(run: Run, reader: ObjectReader, feed: Feed | undefined): void {
  const { definition } = run;
  const given = feed ? feed.list : run.given;
  const reading = beginReading(run, feed ? { ...definition, rejectUnknown: false } : definition);
  const items = readList(reader, given, reading);
  if (reading.faults > 0) accept(run, given, new Data(undefined, [], feed?.data));
  else acceptWhole(run, Object.freeze(masked(run, items)), feed);
}

/** The two libraries' verdict comes after the pre-conditions: see `validate`. */
function takeByPipe(run: Run, { list = false }: ClassInput, pipe: Pipe, feed: Feed | undefined): void {
  const { definition } = run;
  const given = feed === undefined ? run.given : list ? feed.list : feed.forSchema(pipe.type);
  const reading = beginReading(run, definition);
  const piping = (run.piping = new Piping(pipe, reading, list));
  const input = piping.take(given, definition.preConditions.length > 0);
  if (input === undefined) return accept(run, {}, new Data(undefined, [], feed?.data), piping.isPastLimit ? {} : given);
  const data = acceptWhole(run, masked(run, input), feed);
  if (!list) data.parsed = { schema: pipe.type, source: sourceOf(given) ?? {}, output: input as Dictionary };
  // The guard is about to take the bad values off the instance.
  if (reading.faults > 0 && !list) run.at('input', { ...input });
}

function takeBySchema(run: Run, schema: StandardSchema, feed: Feed | undefined): Eventually<void> {
  const { definition } = run;
  const raw = feed ? feed.forSchema(schema) : run.given;
  const source = isLiteral(raw) ? raw : raw === undefined || raw === null ? {} : (sourceOf(raw) ?? raw);
  const reading = beginReading(run, definition);
  try {
    reading.measure(source); // A recursive schema would overflow the stack.
  } catch (thrown) {
    reading.recover(thrown);
    return accept(run, {}, new Data(undefined, [], feed?.data));
  }

  const answer = schema['~standard'].validate(source);
  if (!isThenable(answer)) return takeVerdict(run, schema, feed, source, answer);
  return run.execution
    .wait(answer, `the schema of ${definition.name}`)
    .then(takeVerdict.bind(undefined, run, schema, feed, source));
}

function takeVerdict(run: Run, schema: object, feed: Feed | undefined, source: unknown, result: SchemaResult): void {
  if (result.issues) {
    const reading = run.reading as Reading;
    reading.addIssues(issuesOf(result), source);
    reading.refused = true;
    return accept(run, source, new Data(source, [], feed?.data));
  }
  // Some schemas hand back the caller's own object, which is not ours to freeze.
  const { value } = result;
  const input = isPlainObject(value) ? Object.freeze(masked(run, copyOf(value))) : masked(run, value);
  const data = acceptWhole(run, input, feed);
  if (isObject(source) && isObject(input)) data.parsed = { schema, source, output: input };
}

/** A spread's copy is several times slower to freeze, but only it keeps a key named `__proto__` a key. */
function copyOf(value: Dictionary): Dictionary {
  return Object.hasOwn(value, '__proto__') ? { ...value } : Object.assign({}, value);
}

/** For the option `secret` of `@Input`. An earlier step or a conversion may have made values that the caller never gave. */
function masked<T>({ definition, execution }: Run, input: T): T {
  if (definition.input.secrets === undefined) return input;
  execution.secrets.learn(definition.secrets, input);
  maskWithin(input, definition.input.secrets);
  return input;
}

/** For an input that was made in one piece, and not filled in field by field. */
function acceptWhole(run: Run, input: unknown, feed: Feed | undefined): Data {
  const isList = Array.isArray(input);
  const data = new Data(undefined, isObject(input) && !isList ? [input] : [], feed?.data);
  if (isList) data.list = input;
  if (run.instance) run.instance.input = input;
  accept(run, input, data);
  return data;
}

function beginReading(run: Run, strictness: Strictness, host?: object): Reading {
  const { runtime, secrets } = run.execution;
  return (run.reading = new Reading(runtime.settings.limits, strictness, host, secrets));
}

/** `shown` is what transitions and `subject` tell of the input. */
function accept(run: Run, input: unknown, data: Data, shown = input): void {
  run.input = input;
  run.data = data;
  run.at('input', shown);
  if (data.isOutermost) run.execution.data = data;
  if (run.reading?.warnings) for (const warning of run.reading.warnings) run.warn(warning);
}
