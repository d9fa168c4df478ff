name: milestone-invoicing
description: An order invoiced as a project reaches its milestones
runtime: nodejs
main: index.ts
