import { secretsIn } from '../conversion/masking';
import type { ObjectReader } from '../conversion/object-reader';
import { draftOf, readInput, readLayers } from '../conversion/read-input';
import { Reading, type Strictness } from '../conversion/reading';
import { sourceOf } from '../conversion/source';
import { isObject, isPlainObject, type Dictionary } from '../kind/guards';
import { Secrets } from '../outcome/secrets';
import { issuesOf, type SchemaResult, type StandardSchema } from '../validation/standard-schema';
import { Data, Feed, frozenSnapshot } from './data';
import type { Run } from './run';
import { drive, settled, type Eventually, type Work } from './work';

/** Sets the run's `input` and `data` from what it was given. The reading holds what is wrong. */
export function takeInput(run: Run): Eventually<Reading | undefined> {
  const { given, session } = run;
  const { input } = run.definition;
  // A secret of an inner use case is one from the start, not only once that use case has read it.
  if (run.definition.secrets !== Secrets.NONE && !Feed.is(given))
    session.secrets = session.secrets.with(secretsIn(given, session.secrets));
  if (input.form === 'untouched') return takeUntouched(run, given);
  return input.form === 'schema'
    ? drive(takeBySchema(run, input.schema, given))
    : takeAttributes(run, input.reader, given);
}

/** With neither attributes nor `@Input`, the input is passed on as it is. */
function takeUntouched(run: Run, given: unknown): undefined {
  if (!Feed.is(given)) return accept(run, given, new Data(given, []));
  const { data, values, isRaw } = given;
  accept(
    run,
    isRaw || run.definition.isFlow ? data.input : frozenSnapshot(data.under(values), run.session.secrets),
    data.fork(values, data),
  );
}

function takeAttributes(run: Run, reader: ObjectReader, given: unknown): Reading {
  const { definition, session, instance } = run;
  const onInstance = definition.input.form === 'attributes';
  const feed = Feed.is(given) ? given : undefined;
  const raw = feed ? feed.data.input : given;
  const layers = feed && !feed.isRaw ? feed.data.under(feed.values) : undefined;
  const target = onInstance ? instance : reader.create();
  // Unknown keys are refused in a caller's input; `data` is bound to have some.
  const strictness: Strictness =
    feed && definition.rejectUnknown ? { validate: definition.validate, rejectUnknown: false } : definition;
  const reading = new Reading(session.settings.limits, strictness, onInstance ? instance : undefined);
  try {
    if (layers) readLayers(reader, target, layers, reading);
    else readInput(reader, target, raw, reading);
  } finally {
    if (reading.secretTexts) session.secrets = session.secrets.with(new Secrets([], reading.secretTexts));
  }
  if (!onInstance && instance) instance.input = target;

  if (reading.faults > 0) {
    const draft = draftOf(reader, target, sourceOf(raw), reading, layers);
    accept(run, draft, new Data(undefined, [draft], feed?.data));
    run.input = onInstance ? reader.pickEach(target) : target;
    reader.mask?.(run.input as object);
  } else {
    const input = onInstance ? reader.pick(target) : withoutBlanks(target);
    reader.mask?.(input);
    accept(run, Object.freeze(input), new Data(undefined, [input], feed?.data));
  }
  return reading;
}

function* takeBySchema(run: Run, schema: StandardSchema, given: unknown): Work<Reading> {
  const { definition, session, instance } = run;
  const feed = Feed.is(given) ? given : undefined;
  const raw = feed ? feed.forSchema(schema) : given;
  const source = raw === undefined || raw === null ? {} : (sourceOf(raw) ?? raw);
  const reading = new Reading(session.settings.limits, definition);
  try {
    reading.measure(source); // A recursive schema would overflow the stack.
  } catch (thrown) {
    reading.recover(thrown);
    accept(run, {}, new Data(undefined, [], feed?.data));
    return reading;
  }

  const result = (yield* settled(
    run.awaited(schema['~standard'].validate(source), `the schema of ${definition.name}`),
  )) as SchemaResult;
  if (result.issues) {
    for (const issue of issuesOf(result)) reading.add({ ...issue, mayQuote: true }, issue.path);
    reading.refused = true;
    accept(run, source, new Data(source, [], feed?.data));
    return reading;
  }
  // Some schemas hand back the caller's own object, which is not ours to freeze.
  const input = isPlainObject(result.value) ? Object.freeze({ ...result.value }) : result.value;
  if (instance) instance.input = input;
  const data = new Data(undefined, isObject(input) && !Array.isArray(input) ? [input] : [], feed?.data);
  if (isObject(source) && isObject(input)) data.parsed = { schema, source, output: input };
  accept(run, input, data);
  return reading;
}

function accept(run: Run, input: unknown, data: Data): undefined {
  run.input = run.received = input;
  run.data = data;
  if (data.isOutermost) run.session.data = data;
}

/** With ES2022 class fields, every field of the class is a key of its instances, declared as input or not. */
function withoutBlanks(instance: Dictionary): Dictionary {
  for (const key of Object.keys(instance)) if (instance[key] === undefined) delete instance[key];
  return instance;
}
