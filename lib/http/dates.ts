const DAY = 86_400_000;
const TWO = Array.from({ length: 100 }, (_, number) => String(number).padStart(2, '0'));
const THREE = Array.from({ length: 1000 }, (_, number) => `.${String(number).padStart(3, '0')}Z`);

/** `date.toJSON()`, which in V8 takes as long as writing the rest of a usual entity. */
export function dateToJson(date: Date): string | null {
  const time = date.getTime();
  if (!(time >= 0 && time < 253_402_300_800_000) || date.toISOString !== Date.prototype.toISOString)
    return date.toJSON();
  const inDay = time % DAY;
  const seconds = (inDay / 1000) | 0;
  const day = `${date.getUTCFullYear()}-${TWO[date.getUTCMonth() + 1]}-${TWO[date.getUTCDate()]}`;
  return `${day}T${TWO[(seconds / 3600) | 0]}:${TWO[((seconds / 60) | 0) % 60]}:${TWO[seconds % 60]}${THREE[inDay % 1000]}`;
}
