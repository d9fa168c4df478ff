name: Apply

on:
  push:
    branches: [main]

permissions: {}

# One at a time, never cut short, and none dropped while it waits.
concurrency:
  group: apply-prod
  queue: max

jobs:
  apply:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    environment: zuora-write
    permissions:
      actions: read
      contents: read
      pull-requests: read
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: ./.github/actions/setup
      - name: Fetch the plan that was approved
        run: npx --no -- zuora-schedules github fetch-plan plan.json
        env:
          GITHUB_TOKEN: ${{ github.token }}
      - name: Apply
        run: npx --no -- zuora-schedules apply plan.json --stack prod --markdown apply.report.md
        env:
          PULUMI_ACCESS_TOKEN: ${{ secrets.PULUMI_ACCESS_TOKEN }}
          ZUORA_CLIENT_ID: ${{ secrets.ZUORA_CLIENT_ID }}
          ZUORA_CLIENT_SECRET: ${{ secrets.ZUORA_CLIENT_SECRET }}
      - name: Show the result
        if: ${{ !cancelled() && hashFiles('apply.report.md') != '' }}
        run: cat apply.report.md >> "$GITHUB_STEP_SUMMARY"
