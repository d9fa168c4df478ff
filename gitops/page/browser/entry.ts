/** What the page's script knows about one schedule, besides its markup. */
export interface Entry {
  /** What a search looks in. */
  text: string;
  /** The values of the filters that match the schedule. */
  tags: string[];
  /** Its place in each order on offer. Money is compared before the page is written, and never as a float. */
  ranks: number[];
}
