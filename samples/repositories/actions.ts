import { Engine, type ValidationErrors } from 'casework';
import type { Caller } from './caller';
import { CreateRepository } from './create-repository';
import { ListRepositories } from './list-repositories';
import type { Repository } from './projects';

export type Action = (body: unknown, caller: Caller) => Promise<string>;

const engine = new Engine({ strict: true });

// Take out any `when` and the compiler names the ending that is no longer handled.

const create: Action = (body, caller) =>
  engine
    .execute(CreateRepository, body, caller)
    .when('success', (repository) => `success: created ${describe(repository)}`)
    .when('userRequired', () => 'userRequired: sign in first')
    .when('projectAdminRequired', () => 'projectAdminRequired: only an admin of the project may do this')
    .when('validationFailed', invalid)
    .when('nameTaken', ({ name }) => `nameTaken: the project already has a repository named ${name}`)
    .exhaustive();

const list: Action = (body, caller) =>
  engine
    .execute(ListRepositories, body, caller)
    .when('success', (repositories) => `success: ${repositories.map(describe).join(', ') || 'no repositories'}`)
    .when('validationFailed', invalid)
    .when('noSuchProject', () => 'noSuchProject: there is no such project')
    .exhaustive();

export const actions = new Map(Object.entries({ create, list }));

function describe({ path, description, private: isPrivate }: Repository): string {
  return [path, description && JSON.stringify(description), isPrivate && '(private)'].filter(Boolean).join(' ');
}

function invalid({ errors }: ValidationErrors): string {
  return `validationFailed: ${errors.map(({ message }) => message).join('; ')}`;
}
