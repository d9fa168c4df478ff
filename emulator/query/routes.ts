import type { Call, Route } from "../api/route";
import { found } from "../tenant/errors";
import * as objects from "./objects";
import { badQuery, namesOf, pageSizeOf } from "./parameters";
import { searchPage } from "./search";

export const queryRoutes: readonly Route[] = [
  ...routesFor("payment-schedules", objects.paymentSchedules),
  ...routesFor("payment-schedule-items", objects.paymentScheduleItems),
  ...routesFor("invoice-schedules", objects.invoiceSchedules),
  ...routesFor("accounts", objects.accounts),
  ...routesFor("orders", objects.orders),
  ...routesFor("invoices", objects.documents("Invoice", "invoiceNumber")),
  ...routesFor("debit-memos", objects.documents("DebitMemo", "memoNumber")),
];

function routesFor<Row extends { id: string }>(name: string, object: objects.QueryObject<Row>): Route[] {
  const list = (call: Call): object => {
    call.tenant.replica.catchUp();
    const present = presenter(call, object);
    const { rows, ...paging } = searchPage(call.tenant, object, call.query);
    return { data: rows.map(present), ...paging };
  };
  const readOne = (call: Call): object => {
    const { tenant, key } = call;
    tenant.replica.catchUp();
    const table = object.table(tenant);
    return presenter(
      call,
      object,
    )(found(table.get(key) ?? table.where(object.numberIndex ?? "id", key)[0], key));
  };
  return [
    ["GET", `/object-query/${name}`, list],
    ["GET", `/object-query/${name}/:key`, readOne],
  ];
}

function presenter<Row extends { id: string }>(
  { tenant, query }: Call,
  object: objects.QueryObject<Row>,
): (row: Row) => object {
  const pageSize = pageSizeOf(query);
  const expansions = namesOf(query, "expand[]").map((name) => {
    const expansion = new Map(Object.entries(object.expansions ?? {})).get(name);
    if (!expansion) throw badQuery(`'${name}' cannot be expanded.`);
    return { ...expansion, select: selector(query, `${name}.fields[]`) };
  });
  const select = selector(query, "fields[]");
  return (row) => {
    const record = select({ ...object.record(tenant, row), ...objects.isoAudit(tenant, object.audit(row)) });
    for (const expansion of expansions) {
      record[expansion.key] = expansion.records(tenant, row).slice(0, pageSize).map(expansion.select);
    }
    return record;
  };
}

function selector(query: URLSearchParams, parameter: string): (record: object) => Record<string, unknown> {
  const wanted = new Set(namesOf(query, parameter));
  const includesNull = query.get("includeNullFields")?.toLowerCase() === "true";
  const unchecked = new Set(wanted);
  return (record) => {
    const selected: Record<string, unknown> = {};
    for (const [key, value] of Object.entries(record)) {
      if (wanted.size > 0 && !wanted.has(key.toLowerCase())) continue;
      if (unchecked.size > 0) unchecked.delete(key.toLowerCase());
      if (value !== null || includesNull) selected[key] = value;
    }
    const [unknown] = unchecked;
    if (unknown !== undefined) throw badQuery(`'${parameter}' names the unknown field '${unknown}'.`);
    return selected;
  };
}
