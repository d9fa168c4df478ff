# Opens a pull request whose plan holds every change that is merged but not applied, and every repair.
name: Plan again

on:
  workflow_dispatch:

permissions: {}

concurrency:
  group: replan

jobs:
  replan:
    if: ${{ github.ref == 'refs/heads/main' }}
    runs-on: ubuntu-latest
    timeout-minutes: 10
    permissions:
      contents: write
      pull-requests: write
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: ./.github/actions/setup
        with:
          pulumi: "false"
      - name: Open the pull request
        run: npx --no -- zuora-schedules github replan
        env:
          GITHUB_TOKEN: ${{ github.token }}
