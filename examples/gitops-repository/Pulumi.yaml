name: billing
description: Our Zuora payment schedules and invoice schedules
runtime: nodejs
