import { PGlite, type Transaction } from '@electric-sql/pglite';
import { Injectable } from '@nestjs/common';

export interface Event {
  readonly id: number;
  readonly title: string;
  readonly startsAt: Date;
  readonly seatsLeft: number;
}

export interface Booking {
  readonly id: number;
  readonly eventId: number;
  readonly seats: number;
}

const EVENT = 'id, title, starts_at as "startsAt", seats_left as "seatsLeft"';

@Injectable()
export class Events {
  constructor(private readonly db: PGlite) {}

  async add(title: string, startsAt: Date, seats: number): Promise<Event> {
    const sql = `insert into events (title, starts_at, seats_left) values ($1, $2, $3) returning ${EVENT}`;
    return (await this.db.query<Event>(sql, [title, startsAt, seats])).rows[0] as Event;
  }

  async upcoming(seats: number, limit: number): Promise<Event[]> {
    const sql = `select ${EVENT} from events where starts_at > now() and seats_left >= $1 order by starts_at, id limit $2`;
    return (await this.db.query<Event>(sql, [seats, limit])).rows;
  }

  /** Locks the event's row until the transaction ends. */
  async lock(tx: Transaction, id: number): Promise<Event | undefined> {
    return (await tx.query<Event>(`select ${EVENT} from events where id = $1::bigint for update`, [id])).rows[0];
  }

  async takeSeats(tx: Transaction, id: number, seats: number): Promise<void> {
    await tx.sql`update events set seats_left = seats_left - ${seats} where id = ${id}`;
  }

  /** Gives nothing when the user has booked this event before. */
  async addBooking(tx: Transaction, id: number, userId: number, seats: number): Promise<Booking | undefined> {
    const { rows } = await tx.sql<Booking>`
      insert into bookings (event_id, user_id, seats) values (${id}, ${userId}, ${seats})
      on conflict do nothing returning id, event_id as "eventId", seats`;
    return rows[0];
  }
}
