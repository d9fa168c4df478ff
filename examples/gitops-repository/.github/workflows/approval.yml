# Posts the plan, and sets the status "Zuora plan approval". It runs main's code, never an unapproved pull request's.
name: Approval

on:
  workflow_run:
    workflows: [Plan, Reviewed]
    types: [completed]
  merge_group:

permissions: {}

concurrency:
  group: approval-${{ github.event.workflow_run.head_sha || github.sha }}

jobs:
  approval:
    runs-on: ubuntu-latest
    timeout-minutes: 10
    permissions:
      actions: read
      contents: read
      pull-requests: write
      statuses: write
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: ./.github/actions/setup
        with:
          pulumi: "false"
      - name: Post the plan and check its approval
        run: npx --no -- zuora-schedules github review
        env:
          GITHUB_TOKEN: ${{ github.token }}
