"""What a team would write instead: create the schedules in batches, or read each one and compare it.

Usage: script.py create|compare THREADS < schedules.json
Prints the seconds that it worked, which leave out importing the client.
"""

import json
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from datetime import date
from decimal import Decimal

import zuora_sdk as zuora
from client import connect

BATCH_SIZE = 50


def request_for(number, schedule):
    items = [
        zuora.CreatePaymentScheduleRequestItems(
            scheduled_date=date.fromisoformat(item["scheduledDate"]), amount=float(item["amount"])
        )
        for item in schedule["items"]
    ]
    return zuora.CreatePaymentScheduleRequest(
        payment_schedule_number=number, account_number=schedule["accountNumber"], items=items
    )


def main():
    began = time.perf_counter()
    task, threads = sys.argv[1], int(sys.argv[2])
    schedules = [(f"SCRIPT-{n}", schedule) for n, schedule in enumerate(json.load(sys.stdin))]
    api = zuora.PaymentSchedulesApi(connect())

    def create(batch):
        requests = [request_for(number, schedule) for number, schedule in batch]
        reply = api.create_payment_schedules(zuora.CreatePaymentSchedulesRequest(payment_schedules=requests))
        return len(reply.payment_schedules) == len(batch)

    def compare(entry):
        number, schedule = entry
        live = sorted((str(item.scheduled_date), Decimal(str(item.amount))) for item in api.get_payment_schedule(number).items)
        return live == sorted((item["scheduledDate"], Decimal(item["amount"])) for item in schedule["items"])

    batches = [schedules[start : start + BATCH_SIZE] for start in range(0, len(schedules), BATCH_SIZE)]
    with ThreadPoolExecutor(threads) as pool:
        results = list(pool.map(create, batches) if task == "create" else pool.map(compare, schedules))
    if not all(results):
        raise SystemExit(f"{results.count(False)} results were wrong.")
    print(time.perf_counter() - began)


main()
