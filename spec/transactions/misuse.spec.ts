import 'reflect-metadata';
import { DefinitionError } from 'casework';
import * as transactions from 'casework/transactions';
import { Client } from 'pg';
import { container } from 'tsyringe';

const { TransactionAdapter, ...adapters } = transactions;

describe.each(Object.entries(adapters))('%s', (name, adapt: (database: any) => unknown) => {
  it.each([undefined, null, {}, 'postgres://', Promise.resolve()])('refuses %p, and says what it needs', (given) => {
    expect(() => adapt(given)).toThrow(DefinitionError);
    expect(() => adapt(given)).toThrow(`${name} needs`);
  });
});

it('refuses a single Client, whose transaction all calls would share', () => {
  expect(() => adapters.forPg(new Client())).toThrow(/needs a Pool/);
});

it('says what to register when the container has no adapter', () => {
  expect(() => container.resolve(TransactionAdapter)).toThrow(/registerInstance\(TransactionAdapter/);
});
