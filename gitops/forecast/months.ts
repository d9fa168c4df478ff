export const DEFAULT_MONTHS = 12;
export const MOST_MONTHS = 1200;

export const isMonthCount = (count: number): boolean =>
  Number.isInteger(count) && count >= 1 && count <= MOST_MONTHS;
