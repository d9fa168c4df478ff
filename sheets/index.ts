/** Schedules from spreadsheets. Nothing here loads Pulumi or the HTTP client. Not public. */

export { readBook, type Book } from "./book";
export type { SheetSchedule } from "./layout/schedule";
export type { SheetOptions } from "./options";
export { SheetError, type Problem } from "./problems";
export { requestFor, REQUESTS_FILE_VARIABLE, type Request } from "./request";
export { sourceOf, whereIs } from "./source";
