# Runs a pull request's code, so it gets no token that can write. approval.yml posts the result.
name: Plan

on:
  pull_request:
    branches: [main]
    # Adding any label plans again.
    types: [opened, synchronize, reopened, labeled]

permissions: {}

concurrency:
  group: plan-${{ github.event.pull_request.number }}
  cancel-in-progress: true

jobs:
  plan:
    # A fork gets no secrets. Nor does Dependabot, until a person adds a label.
    if: >-
      github.event.pull_request.state == 'open' &&
      github.event.pull_request.head.repo.full_name == github.repository &&
      github.actor != 'dependabot[bot]'
    runs-on: ubuntu-latest
    timeout-minutes: 30
    environment: zuora-read
    permissions:
      contents: read
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: ./.github/actions/setup
      - name: Plan
        run: >-
          npx --no -- zuora-schedules plan --stack prod
          --out plan.json --markdown plan.report.md --html plan.html
          --max-removals 5 --max-change 100000
        env:
          PULUMI_ACCESS_TOKEN: ${{ secrets.PULUMI_ACCESS_TOKEN }}
          ZUORA_CLIENT_ID: ${{ secrets.ZUORA_CLIENT_ID }}
          ZUORA_CLIENT_SECRET: ${{ secrets.ZUORA_CLIENT_SECRET }}
      - name: Keep the plan
        uses: actions/upload-artifact@v7
        if: ${{ !cancelled() }}
        with:
          name: plan
          path: |
            plan.json
            plan.report.md
          overwrite: true
          retention-days: 90
      - name: Keep the page
        uses: actions/upload-artifact@v7
        if: ${{ !cancelled() }}
        with:
          name: plan.html
          path: plan.html
          # Not zipped, so that its link opens in a browser.
          archive: false
          overwrite: true
          retention-days: 90
