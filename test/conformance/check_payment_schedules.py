import json
import os
import unittest
from datetime import date
from decimal import Decimal

import zuora_sdk as zuora

from client import TypeCheckingClient, check_types, connect

client = connect(TypeCheckingClient)
api = zuora.PaymentSchedulesApi(client)
queries = zuora.ObjectQueriesApi(client)


def recurring(account="A00000002", **fields):
    return zuora.CreatePaymentScheduleRequest(
        account_number=account, start_date=date(2027, 1, 31), period="Monthly", occurrences=3, amount=100, **fields
    )


def custom(account="A00000002", year=2027, **fields):
    items = [
        zuora.CreatePaymentScheduleRequestItems(amount=1000, scheduled_date=date(year, 1, 15)),
        zuora.CreatePaymentScheduleRequestItems(amount=249.5, scheduled_date=date(year, 2, 15), run_hour="9"),
    ]
    return zuora.CreatePaymentScheduleRequest(account_number=account, items=items, **fields)


def relinking(field, payment_id):
    # The client's own fields take {paymentId} objects, which Zuora has since corrected to plain ids.
    request = zuora.UpdatePaymentScheduleItemRequest()
    request.additional_properties = {field: [payment_id]}
    return request


def dates(schedule):
    return [item.scheduled_date for item in schedule.items]


class TypeCheck(unittest.TestCase):
    def test_catches_a_wrong_type_or_value_in_a_reply(self):
        for item in ({"number": 1}, {"status": "Unheard of"}):
            with self.assertRaises(ValueError):
                check_types(zuora.PaymentScheduleResponse.from_dict({"items": [item]}))


class Schedules(unittest.TestCase):
    def test_create_recurring(self):
        schedule = api.create_payment_schedule(recurring(run_hour=7, description="Monthly plan"))
        self.assertEqual(dates(schedule), ["2027-01-31", "2027-02-28", "2027-03-31"])
        self.assertEqual((schedule.status, schedule.is_custom, schedule.total_amount), ("Active", False, 300))
        self.assertEqual((schedule.run_hour, schedule.description), (7, "Monthly plan"))

    def test_create_custom_for_an_invoice(self):
        document = zuora.PaymentScheduleBillingDocument(type="Invoice", number="INV00000042")
        request = custom("A00000001", billing_document=document, Owner__c="Collections")
        schedule = api.create_payment_schedule(request)
        self.assertEqual([(item.amount, item.run_hour) for item in schedule.items], [(1000, 0), (249.5, 9)])
        self.assertEqual(schedule.billing_document.number, "INV00000042")
        self.assertEqual(schedule.additional_properties["Owner__c"], "Collections")

    def test_create_replays_an_idempotency_key(self):
        first = api.create_payment_schedule(recurring(), idempotency_key="conformance")
        self.assertEqual(api.create_payment_schedule(recurring(), idempotency_key="conformance").id, first.id)

    def test_batch_and_get(self):
        requests = [recurring(payment_schedule_number="BATCH-1"), custom(payment_schedule_number="BATCH-2")]
        created = api.create_payment_schedules(zuora.CreatePaymentSchedulesRequest(payment_schedules=requests))
        self.assertEqual([one.payment_schedule_number for one in created.payment_schedules], ["BATCH-1", "BATCH-2"])
        self.assertEqual(api.get_payment_schedule("BATCH-2").id, created.payment_schedules[1].id)
        self.assertEqual(dates(api.get_payment_schedule("BATCH-1", next_pending_items=1)), ["2027-01-31"])

    def test_list(self):
        created = api.create_payment_schedule(recurring("A00000010"))
        self.assertEqual([one.id for one in api.get_payment_schedules(account_id=created.account_id)], [created.id])

    def test_update(self):
        key = api.create_payment_schedule(recurring()).id
        change = zuora.UpdatePaymentScheduleRequest(
            amount=80, occurrences=2, period="Weekly", period_start_date=date(2027, 3, 1)
        )
        schedule = api.update_payment_schedule(key, change)
        self.assertEqual((dates(schedule), schedule.total_amount), (["2027-03-01", "2027-03-08"], 160))

    def test_preview(self):
        key = api.create_payment_schedule(recurring()).id
        preview = api.update_payment_schedule_preview(key, zuora.PreviewPaymentSchedule(occurrences=4))
        self.assertEqual(dates(preview)[-1], "2027-04-30")
        self.assertEqual(api.get_payment_schedule(key).occurrences, 3)

    def test_add_items(self):
        key = api.create_payment_schedule(custom()).id
        item = zuora.CreatePaymentScheduleItemsRequestItems(amount=5, scheduled_date=date(2027, 3, 1), run_hour=4)
        schedule = api.add_items_to_custom_payment_schedule(key, zuora.CreatePaymentScheduleItemsRequest(items=[item]))
        self.assertEqual((schedule.items[2].number, schedule.items[2].run_hour), ("3", 4))

    def test_cancel_and_delete(self):
        key = api.create_payment_schedule(recurring()).id
        schedule = api.cancel_payment_schedule(key, zuora.CancelPaymentSchedule(cancel_date=date(2026, 12, 1)))
        self.assertEqual((schedule.status, schedule.cancel_date), ("Canceled", "2026-12-01"))
        self.assertTrue(api.delete_payment_schedule(key).success)
        with self.assertRaises(zuora.ApiException) as refusal:
            api.get_payment_schedule(key)
        self.assertEqual(refusal.exception.status, 404)
        self.assertEqual(json.loads(refusal.exception.body)["reasons"][0]["code"], 50000040)

    def test_statistics(self):
        api.create_payment_schedule(custom(year=2031))
        statistics = api.get_payment_schedule_statistic(date(2031, 1, 15))
        self.assertEqual((statistics.var_date, statistics.payment_schedule_items.pending), ("2031-01-15", 1))


class Items(unittest.TestCase):
    def setUp(self):
        self.item = api.create_payment_schedule(recurring("A00000020")).items[0]

    def test_get(self):
        item = api.get_payment_schedule_item(self.item.id)
        self.assertEqual((item.amount, item.balance, item.currency, item.status), (100, 100, "USD", "Pending"))

    def test_update(self):
        change = zuora.UpdatePaymentScheduleItemRequest(amount=Decimal("12.34"), scheduled_date=date(2027, 2, 2))
        item = api.update_payment_schedule_item(self.item.id, change)
        self.assertEqual((item.id, item.amount, item.scheduled_date), (self.item.id, 12.34, "2027-02-02"))

    def test_link_and_unlink(self):
        payment_id = os.environ["UNAPPLIED_PAYMENT_ID"]
        item = api.update_payment_schedule_item(self.item.id, relinking("linkPayments", payment_id))
        self.assertEqual((item.status, item.balance, item.psi_payments[0].payment_id), ("Processed", 60, payment_id))
        item = api.update_payment_schedule_item(self.item.id, relinking("unlinkPayments", payment_id))
        self.assertEqual((item.status, item.psi_payments), ("Pending", []))

    def test_cancel_and_delete(self):
        self.assertEqual(api.cancel_payment_schedule_item(self.item.id).status, "Canceled")
        self.assertTrue(api.delete_payment_schedule_item(self.item.id).success)
        self.assertEqual(len(api.get_payment_schedule(self.item.payment_schedule_id).items), 2)

    def test_skip(self):
        replacement = api.skip_payment_schedule_item(self.item.id)
        self.assertEqual((replacement.status, replacement.scheduled_date), ("Pending", "2027-04-30"))

    def test_retry(self):
        request = zuora.RetryPaymentScheduleItemRequest(items=[zuora.RetryPaymentScheduleItem(id=self.item.id)])
        self.assertEqual(api.retry_payment_schedule_item(request).items[0].status, "Processed")
        refused = api.retry_payment_schedule_item(request).items[0]
        self.assertEqual(refused.error_message, "Can not retry because payment Processed status is not allowed.")


class Queries(unittest.TestCase):
    def test_schedules(self):
        created = api.create_payment_schedule(recurring("A00000011"))
        (record,) = queries.query_payment_schedules(filter=[f"accountid.EQ:{created.account_id}"]).data
        self.assertEqual((record.id, record.start_date, record.total_amount), (created.id, "2027-01-31", 300))
        self.assertEqual(queries.query_payment_schedule_by_key(record.number).id, created.id)

    def test_items_in_pages(self):
        created = api.create_payment_schedule(recurring())
        query = {"filter": [f"paymentscheduleid.IN:[{created.id}]"], "sort": ["scheduleddate.ASC"], "page_size": 2}
        first = queries.query_payment_schedule_items(**query)
        second = queries.query_payment_schedule_items(**query, cursor=first.next_page)
        self.assertEqual([item.id for item in first.data + second.data], [item.id for item in created.items])
        self.assertIsNone(second.next_page)
        self.assertEqual(queries.query_payment_schedule_item_by_key(created.items[1].id).number, "2")

    def test_accounts(self):
        (record,) = queries.query_accounts(filter=["accountnumber.EQ:A00000031"]).data
        account = zuora.AccountsApi(client).get_account("A00000031")
        self.assertEqual((record.currency, account.billing_and_payment.currency), ("EUR", "EUR"))
        self.assertEqual((account.basic_info.id, account.basic_info.account_number), (record.id, "A00000031"))
