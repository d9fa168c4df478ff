name: from-data
description: One payment schedule for each row of a table
runtime: nodejs
main: index.ts
