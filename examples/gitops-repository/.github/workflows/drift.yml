name: Drift

on:
  schedule:
    - cron: "17 5 * * *"
  workflow_dispatch:

permissions: {}

# Not the apply's group: GitHub keeps one waiting run in a group, so this could push a waiting apply out.
concurrency:
  group: drift-prod

jobs:
  drift:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    environment: zuora-read
    permissions:
      contents: read
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: ./.github/actions/setup
      - name: Compare Zuora with main
        run: npx --no -- zuora-schedules drift --stack prod --markdown drift.report.md
        env:
          PULUMI_ACCESS_TOKEN: ${{ secrets.PULUMI_ACCESS_TOKEN }}
          ZUORA_CLIENT_ID: ${{ secrets.ZUORA_CLIENT_ID }}
          ZUORA_CLIENT_SECRET: ${{ secrets.ZUORA_CLIENT_SECRET }}
      - uses: actions/upload-artifact@v4
        if: ${{ failure() }}
        with:
          name: drift
          path: drift.report.md
          overwrite: true

  report:
    needs: drift
    if: ${{ failure() }}
    runs-on: ubuntu-latest
    timeout-minutes: 5
    permissions:
      issues: write
    steps:
      - uses: actions/download-artifact@v4
        continue-on-error: true
        with:
          name: drift
      - name: Open an issue, or add to the open one
        run: |
          [ -f drift.report.md ] || echo "## Zuora drift check failed" > drift.report.md
          printf '\n<sub>[Log](%s)</sub>\n' "$RUN" >> drift.report.md
          open=$(gh issue list --app github-actions --search 'in:title "Zuora drift"' --json number --jq '.[0].number // empty')
          if [ -n "$open" ]; then
            gh issue comment "$open" --body-file drift.report.md
          else
            gh issue create --title "Zuora drift" --body-file drift.report.md
          fi
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
          RUN: ${{ github.server_url }}/${{ github.repository }}/actions/runs/${{ github.run_id }}
