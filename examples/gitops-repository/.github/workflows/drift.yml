name: Drift

on:
  schedule:
    - cron: "17 5 * * *"
  workflow_dispatch:

permissions: {}

concurrency:
  group: drift-prod

jobs:
  drift:
    # Its token can write, so it runs only code that has been merged.
    if: ${{ github.ref == 'refs/heads/main' }}
    runs-on: ubuntu-latest
    timeout-minutes: 60
    environment: zuora-read
    permissions:
      contents: write
      issues: write
      pull-requests: write
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: ./.github/actions/setup
      - name: Compare Zuora with main
        id: drift
        run: npx --no -- zuora-schedules drift --stack prod --markdown drift.report.md
        env:
          PULUMI_ACCESS_TOKEN: ${{ secrets.PULUMI_ACCESS_TOKEN }}
          ZUORA_CLIENT_ID: ${{ secrets.ZUORA_CLIENT_ID }}
          ZUORA_CLIENT_SECRET: ${{ secrets.ZUORA_CLIENT_SECRET }}
      - name: Open, add to or close the issue
        if: ${{ !cancelled() }}
        run: npx --no -- zuora-schedules github report-drift drift.report.md --outcome "$OUTCOME"
        env:
          GITHUB_TOKEN: ${{ github.token }}
          OUTCOME: ${{ steps.drift.outcome }}
      - name: Copy the edits made in Zuora into the sheets
        id: pull
        if: ${{ !cancelled() && hashFiles('**/*.csv', '**/*.tsv', '!node_modules/**') != '' }}
        # 2 means that some of it needs a person, which the report says.
        run: npx --no -- zuora-schedules pull --stack prod --markdown pull.report.md || [ $? -eq 2 ]
        env:
          PULUMI_ACCESS_TOKEN: ${{ secrets.PULUMI_ACCESS_TOKEN }}
          ZUORA_CLIENT_ID: ${{ secrets.ZUORA_CLIENT_ID }}
          ZUORA_CLIENT_SECRET: ${{ secrets.ZUORA_CLIENT_SECRET }}
      - name: Open a pull request with them
        if: ${{ !cancelled() && steps.pull.outcome == 'success' }}
        run: npx --no -- zuora-schedules github propose-edits pull.report.md
        env:
          GITHUB_TOKEN: ${{ github.token }}
