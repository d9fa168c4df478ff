name: from-sheet
description: Payment plans whose only data is a spreadsheet
runtime: nodejs
main: index.ts
