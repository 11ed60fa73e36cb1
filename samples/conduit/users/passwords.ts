import { randomBytes, scrypt, timingSafeEqual } from 'node:crypto';

/** 32 MiB for each hash. The cost is stored with it, so that it can be raised later. */
const COST = 2 ** 15;

function derive(password: string, salt: string, cost: number): Promise<Buffer> {
  return new Promise((resolve, reject) =>
    scrypt(password.normalize('NFKC'), salt, 32, { cost, parallelization: 3, maxmem: 256 * 8 * cost }, (error, key) =>
      error ? reject(error) : resolve(key),
    ),
  );
}

export async function hashPassword(password: string): Promise<string> {
  const salt = randomBytes(16).toString('hex');
  return [COST, salt, (await derive(password, salt, COST)).toString('hex')].join(':');
}

/** With no hash it takes as long, so that an unknown address cannot be told from a wrong password. */
export async function isPassword(password: string, hash: string | undefined): Promise<boolean> {
  const [cost = COST, salt = '', key] = hash?.split(':') ?? [];
  const given = await derive(password, salt, Number(cost));
  return key !== undefined && timingSafeEqual(given, Buffer.from(key, 'hex'));
}
