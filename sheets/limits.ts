const MEGABYTE = 1024 * 1024;

export const MAX_FILE_BYTES = 50 * MEGABYTE;
export const MAX_ROWS = 500_000;

/** Excel's own grid. Empty rows and columns count toward these. */
export const GRID_ROWS = 1_048_576;
export const GRID_COLUMNS = 16_384;

/** Workbooks of real data unpack to between 5 and 30 times their size. */
export const MAX_UNPACKING_RATIO = 100;
export const MAX_UNPACKED_BYTES = 5 * MAX_FILE_BYTES;

export function megabytes(bytes: number): string {
  return `${Math.ceil(bytes / MEGABYTE)} MB`;
}

export const TOO_MANY_ROWS = `has more than ${MAX_ROWS.toLocaleString("en")} rows, which is the limit. Split it into several files.`;

export const TOO_LARGE = `is larger than ${megabytes(MAX_FILE_BYTES)}, which is the limit. Split it into several files.`;
