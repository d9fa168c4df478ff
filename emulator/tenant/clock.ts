import { Temporal } from "temporal-polyfill";
import { dayOf, isDay, type Day, type Moment } from "./calendar";

/** Reads a date, or a date and time. A bare date gets `defaultTime`. */
export function parseMoment(text: string, defaultTime: string): Moment {
  const moment = text.includes("T") ? text : `${text}T${defaultTime}`;
  if (!isDay(dayOf(moment)) || !/^T([01]\d|2[0-3]):[0-5]\d$/.test(moment.slice(10))) {
    throw new Error(`"${text}" is not a date. Write it as 2027-02-01 or 2027-02-01T09:00.`);
  }
  return moment;
}

/** The tenant's wall clock, which stands still until it is set. */
export class Clock {
  private readonly withOffset = new Map<Moment, string>();

  constructor(
    public now: Moment,
    readonly timeZone: string,
  ) {
    try {
      this.isoTimestamp(now);
    } catch (cause) {
      throw new Error(`"${timeZone}" is not a time zone. Use an IANA name such as America/Los_Angeles.`, {
        cause,
      });
    }
  }

  get today(): Day {
    return dayOf(this.now);
  }

  get epochMs(): number {
    return Date.parse(this.isoTimestamp(this.now));
  }

  isoTimestamp(moment: Moment): string {
    let timestamp = this.withOffset.get(moment);
    if (timestamp === undefined) {
      const zoned = Temporal.PlainDateTime.from(moment).toZonedDateTime(this.timeZone);
      timestamp = zoned.toString({ timeZoneName: "never" });
      this.withOffset.set(moment, timestamp);
    }
    return timestamp;
  }
}

export function v1Timestamp(moment: Moment): string {
  return `${moment.replace("T", " ")}:00`;
}
