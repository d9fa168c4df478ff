/** What the program says of the resources declared around one, so that Zuora can be read in bulk for all. */
export interface ReadAheadHint {
  /** How many schedules of this kind were declared together. */
  count: number;
  /** The accounts of this resource's group, then those of the group that Pulumi reaches next. */
  groups: string[][];
}

/** Up to this many schedules, one v1 read each is quick, and never behind. */
export const SMALL_STACK = 20;
