name: zuora-schedules
description: Zuora payment and invoice schedules as code
runtime: nodejs
main: examples/arrears-plan/index.ts
