import { runInThisContext } from 'node:vm';

/** Each zone with its offset, in minutes, on 1 January 2024. */
const OFFSETS = {
  UTC: 0,
  'America/New_York': 300,
  'America/St_Johns': 210,
  'Europe/Berlin': -60,
  'Asia/Kathmandu': -345,
  'Pacific/Kiritimati': -840,
};

export const ZONES = Object.keys(OFFSETS);

// jest gives each test file a copy of `process.env`, and only the real one moves the clock.
const { env } = runInThisContext('process');

export function inZone(zone: string, work: () => void): void {
  const before = env.TZ;
  env.TZ = zone;
  try {
    expect(new Date('2024-01-01T12:00Z').getTimezoneOffset()).toBe(OFFSETS[zone]);
    work();
  } finally {
    if (before === undefined) delete env.TZ;
    else env.TZ = before;
  }
}
