import type { Class } from '../../index';
import { definitionOf, definitionsWithin, recordOf, Secrets, type Definition } from '../../internal';
import { isFollowed, type Catalog } from '../catalog';
import { DurableError } from '../error';
import { pauseFor, waitOf } from '../waits';
import type { Codec } from './codec';
import type { Outline } from './format';

/** Lets a run keep the members that it started with, whatever a deploy has done to its flow. */
export class Outlines {
  private readonly current = new Map<Definition, Promise<Outline>>();
  private readonly flows = new Map<string, Class>();

  constructor(
    private readonly catalog: Catalog,
    private readonly codec: Codec,
  ) {}

  of(definition: Definition): Promise<Outline> {
    const outline = this.current.get(definition) ?? this.draw(definition, new Secrets().learn(definition.secrets));
    this.current.set(definition, outline);
    return outline;
  }

  /** The flow with that outline. Throws if a part of it is gone. */
  async flowOf(outline: Outline): Promise<Class> {
    const text = JSON.stringify(outline);
    const known = this.flows.get(text);
    if (known) return known;
    const now = this.listedAs(outline);
    if (now === undefined) throw gone(outline.name);
    const flow = JSON.stringify(await this.of(now)) === text ? now.type : this.rebuild(outline, now);
    this.flows.set(text, flow);
    return flow;
  }

  /** What has become of a run's own flow. */
  listedAs(outline: Outline): Definition | undefined {
    const { catalog } = this;
    return (
      catalog.named(outline.name) ??
      renamed(
        outline,
        catalog.listed.map((each) => definitionOf(each)),
      )
    );
  }

  private async draw(definition: Definition, secrets: Secrets): Promise<Outline> {
    const { name, order, steps } = definition;
    const wait = waitOf(definition);
    if (!isFollowed(definition)) return { name, pause: wait && !wait.event ? wait.milliseconds : undefined };
    const members = steps.map(async ({ inner, values }) => ({
      ...(await this.draw(inner as Definition, secrets)),
      values: values && (await this.codec.pack({ values }, name, secrets).catch(() => true as const)),
    }));
    return { name, order, coded: isCoded(definition) || undefined, members: await Promise.all(members) };
  }

  private rebuild(outline: Outline, now: Definition | undefined): Class {
    const { name, order, members, coded, pause } = outline;
    if (pause !== undefined) return pauseFor(pause);
    if (order === undefined || members === undefined) {
      if (now === undefined || isFollowed(now)) throw gone(name);
      return now.type;
    }

    const like = now?.isFlow && now.order === order ? now : undefined;
    if (coded && like === undefined) throw gone(name);
    const steps = [...(like?.steps ?? [])];
    const siblings = steps.flatMap(({ inner }) => inner ?? []);
    const rebuilt = members.map((member) => {
      const exact = steps.findIndex((step) => step.name === member.name);
      const [step] = exact < 0 ? [] : steps.splice(exact, 1);
      const type = this.rebuild(member, step?.inner ?? this.catalog.named(member.name) ?? renamed(member, siblings));
      if (member.values === true && !step?.values) throw gone(`${member.name}, with its values,`);
      const values = member.values === true ? step?.values : member.values && this.codec.unpack(member.values).values;
      return values ? [type, values] : type;
    });
    const flow = Object.defineProperty(class {}, 'name', { value: name });
    const { options, flow: written } = like ? recordOf(like.type) : { options: {}, flow: undefined };
    Object.assign(recordOf(flow), {
      options: { ...options, name, transaction: false },
      flow: { order, members: rebuilt, predicate: written?.predicate },
    });
    return definitionOf(flow).type;
  }
}

function isCoded({ type, predicate }: Definition): boolean {
  const options = Object.keys(recordOf(type).options ?? {});
  return predicate !== undefined || options.some((option) => !['name', 'description', 'allow'].includes(option));
}

/** A flow with no `name` is called after its members, so one more member gives it another name. */
function renamed({ name, order, members = [] }: Outline, among: readonly Definition[]): Definition | undefined {
  const verb = /^\w+\(/.exec(name)?.[0];
  const names = new Set(members.flatMap(leavesOf));
  const alike = among
    .filter((each) => verb !== undefined && each.name.startsWith(verb))
    .filter((each) => each.isFlow && each.order === order && recordOf(each.type).options?.name === undefined)
    .filter((each) => definitionsWithin(each).some(({ name }) => names.has(name)));
  return alike.length === 1 ? alike[0] : undefined;
}

function leavesOf({ name, members }: Outline): string[] {
  return members?.flatMap(leavesOf) ?? [name];
}

export function gone(name: string): DurableError {
  return new DurableError(
    'unreadable',
    `${name} is part of this run, and this process does not have it. List it in Durable.launch() until the run has ended.`,
  );
}
