import type { Pool, PoolClient } from 'pg';

/** node-postgres has no transaction function of its own. */
export async function pgTransaction(pool: Pool, work: (client: PoolClient) => Promise<void>): Promise<void> {
  const client = await pool.connect();
  const ignore = (): void => {}; // A lost connection also fails the next query, which reports it.
  client.on('error', ignore);
  try {
    await client.query('begin');
    await work(client);
    const { command } = await client.query('commit');
    if (command !== 'COMMIT') throw new Error('A statement failed earlier, so PostgreSQL rolled back.');
  } catch (error) {
    await client.query('rollback');
    throw error;
  } finally {
    client.off('error', ignore).release();
  }
}
