import { Injectable } from '@nestjs/common';
import { PGlite } from '@electric-sql/pglite';
import { Attribute, failure, Step, UseCase } from 'casework';
import { CaseworkModule, getRunnerToken, provideUseCases } from 'casework/nestjs';
import { forPglite, TransactionAdapter } from 'casework/transactions';
import { boot, moduleOf, withCasework } from '../../nestjs/apps';

@Injectable()
class Seats {
  constructor(private readonly database: TransactionAdapter<PGlite>) {}

  async add(seat: string) {
    await this.database.current.sql`insert into seats values (${seat})`;
  }
}

@UseCase({ transaction: true })
class Book {
  @Attribute() readonly seat!: string;

  constructor(private readonly seats: Seats) {}

  @Step() async book() {
    await this.seats.add(this.seat);
    return this.seat === 'aisle' ? failure('noSeat') : {};
  }
}

export function itIsInjectedInNest(pglite: () => PGlite) {
  const providing = (provide: any, useFactory: () => unknown) => [
    moduleOf({ providers: [{ provide, useFactory }], exports: [provide] }),
  ];

  it.each([
    ['from the options', () => [CaseworkModule.forRoot({ transaction: forPglite(pglite()) })]],
    [
      'that a factory makes',
      () => [
        CaseworkModule.forRootAsync({
          imports: providing(PGlite, pglite),
          inject: [PGlite],
          useFactory: (db: PGlite) => ({ transaction: forPglite(db) }),
        }),
      ],
    ],
    [
      'that the application provides itself',
      () => {
        const imports = providing(TransactionAdapter, () => forPglite(pglite()));
        const useFactory = (transaction: TransactionAdapter<unknown>) => ({ transaction });
        return [...imports, CaseworkModule.forRootAsync({ imports, inject: [TransactionAdapter], useFactory })];
      },
    ],
  ])('gives a provider the adapter %s', async (_, imports) => {
    await pglite().exec('drop table if exists seats; create table seats (seat text)');
    const app = await boot({ imports: imports(), providers: [Seats, ...provideUseCases(Book)] });
    for (const seat of ['A1', 'aisle']) await app.get(getRunnerToken(Book)).execute({ seat });
    await app.close();
    expect((await pglite().query('select seat from seats')).rows).toEqual([{ seat: 'A1' }]);
  });

  it('says what to write when the engine has no adapter', async () => {
    const app = await boot(withCasework({ providers: [Seats] }));
    await expect(app.get(Seats).add('A1')).rejects.toThrow(/Give it one from casework\/transactions/);
    await app.close();
  });
}
