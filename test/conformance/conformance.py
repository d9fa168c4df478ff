"""Runs the checks in this folder. Details go to stderr and the counts, as JSON, to stdout."""

import json
import unittest

import check_invoice_schedules
import check_payment_schedules

loader = unittest.defaultTestLoader
suite = unittest.TestSuite(map(loader.loadTestsFromModule, (check_payment_schedules, check_invoice_schedules)))
result = unittest.TextTestRunner(verbosity=2).run(suite)
failed = len(result.failures) + len(result.errors)
print(json.dumps({"passed": result.testsRun - failed, "failed": failed}))
