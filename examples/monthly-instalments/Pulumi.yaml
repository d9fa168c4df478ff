name: monthly-instalments
description: Monthly instalments with a payment holiday
runtime: nodejs
main: index.ts
