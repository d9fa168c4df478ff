name: arrears-plan
description: An overdue invoice, paid off in agreed steps
runtime: nodejs
main: index.ts
