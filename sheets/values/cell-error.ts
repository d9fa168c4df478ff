/** Why a cell cannot be read, and what to do. It is returned and not thrown, since a file may have thousands. */
export class CellError {
  constructor(readonly message: string) {}
}

/** What a file, or an option, says about an ambiguous way of writing. */
export interface Convention<T> {
  /** Absent when nothing settles it, or when cells contradict each other. */
  value?: T;
  isOption?: boolean;
  /** Two cells that cannot both be right. */
  contradiction?: string;
}
