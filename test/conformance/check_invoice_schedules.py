import itertools
import unittest
from datetime import date
from decimal import Decimal

import zuora_sdk as zuora

from client import TypeCheckingClient, connect

ACCOUNT = "A00000020"

client = connect(TypeCheckingClient)
api = zuora.InvoiceSchedulesApi(client)
queries = zuora.ObjectQueriesApi(client)
unused_orders = (f"O-{number:08}" for number in itertools.count(1))


def create(items=None, order=None, **fields):
    items = items or [
        zuora.CreateInvoiceScheduleItem(amount=Decimal(500), run_date=date(2027, 3, 1)),
        zuora.CreateInvoiceScheduleItem(amount=Decimal(300), name="Go-live"),
    ]
    orders = [order or next(unused_orders)]
    return api.create_invoice_schedule(
        zuora.CreateInvoiceScheduleRequest(account_key=ACCOUNT, orders=orders, schedule_items=items, **fields)
    )


class InvoiceSchedules(unittest.TestCase):
    def test_create_and_get(self):
        created = create(notes="Rollout", invoice_separately=True)
        schedule = api.get_invoice_schedule(created.number)
        self.assertEqual((schedule.id, schedule.status, schedule.total_amount), (created.id, "Pending", 800))
        self.assertEqual((schedule.notes, schedule.invoice_separately), ("Rollout", True))
        self.assertEqual(
            [(item.amount, item.run_date, item.name) for item in schedule.schedule_items],
            [(500, "2027-03-01", None), (300, None, "Go-live")],
        )

    def test_create_with_percentages(self):
        items = [zuora.CreateInvoiceScheduleItem(percentage=Decimal(share)) for share in (25, 75)]
        shares = [(item.percentage, item.amount) for item in create(items).schedule_items]
        self.assertEqual(shares, [(25, 200), (75, 600)])

    def test_create_for_specific_charges(self):
        order = next(unused_orders)
        subscription = zuora.InvoiceScheduleSubscription(
            order_key=order, subscription_key=f"A-S{order[2:]}", charge_numbers=[f"C-{order[2:]}"]
        )
        (echoed,) = create(order=order, specific_subscriptions=[subscription]).specific_subscriptions
        self.assertEqual(echoed.to_dict(), subscription.to_dict())

    def test_update(self):
        created = create()
        kept = created.schedule_items[0]
        items = [
            zuora.UpdateInvoiceScheduleItem(id=kept.id, amount=Decimal("450.25"), run_date=date(2027, 3, 1)),
            zuora.UpdateInvoiceScheduleItem(amount=Decimal("349.75"), run_date=date(2027, 6, 1)),
        ]
        request = zuora.UpdateInvoiceScheduleRequest(orders=created.orders, schedule_items=items)
        first, second = api.update_invoice_schedule(created.id, request).schedule_items
        self.assertEqual((first.id, first.amount, second.amount), (kept.id, 450.25, 349.75))
        self.assertNotEqual(second.id, created.schedule_items[1].id)

    def test_pause_and_resume(self):
        key = create().id
        self.assertEqual(api.pause_invoice_schedule(key).status, "Paused")
        self.assertEqual(api.resume_invoice_schedule(key).status, "Pending")

    def test_execute(self):
        key = create().id
        bill_run = api.execute_invoice_schedule(key, zuora.ExecuteInvoiceScheduleRequest())
        self.assertEqual((bill_run.status, bill_run.target_date), ("Pending", "2027-03-01"))
        schedule = api.get_invoice_schedule(key)
        self.assertEqual((schedule.status, schedule.billed_amount), ("PartiallyProcessed", 500))

    def test_delete(self):
        key = create().id
        self.assertTrue(api.delete_invoice_schedule(key).success)
        with self.assertRaises(zuora.ApiException) as refusal:
            api.get_invoice_schedule(key)
        self.assertEqual(refusal.exception.status, 404)


class Queries(unittest.TestCase):
    def test_schedules(self):
        created = create()
        found = queries.query_invoice_schedules(filter=[f"id.EQ:{created.id}"], expand=["invoicescheduleitems"])
        (record,) = found.data
        self.assertEqual((record.number, record.next_run_date), (created.number, "2027-03-01"))
        items = map(zuora.ExpandedInvoiceScheduleItem.from_dict, record.additional_properties["invoiceScheduleItems"])
        self.assertEqual([(item.sequence_number, item.amount) for item in items], [(1, 500), (2, 300)])
        self.assertEqual(queries.query_invoice_schedule_by_key(created.number).unbilled_amount, 800)

    def test_orders(self):
        created = create()
        (record,) = queries.query_orderss(filter=[f"invoicescheduleid.EQ:{created.id}"]).data
        order = zuora.OrdersApi(client).get_order(record.order_number).order
        self.assertEqual([order.order_number], created.orders)
        self.assertEqual((order.existing_account_number, order.invoice_schedule_id), (ACCOUNT, created.id))
