name: Plan

on:
  pull_request:
    branches: [main]

permissions: {}

concurrency:
  group: plan-${{ github.event.pull_request.number }}
  cancel-in-progress: true

jobs:
  # Runs the pull request's code, so it gets no token that can write to GitHub.
  plan:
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
      - name: Plan
        run: >-
          npx --no -- zuora-schedules plan --stack prod --out plan.json --markdown plan.report.md
          --max-removals 5 --max-change 100000
        env:
          PULUMI_ACCESS_TOKEN: ${{ secrets.PULUMI_ACCESS_TOKEN }}
          ZUORA_CLIENT_ID: ${{ secrets.ZUORA_CLIENT_ID }}
          ZUORA_CLIENT_SECRET: ${{ secrets.ZUORA_CLIENT_SECRET }}
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: plan
          path: |
            plan.json
            plan.report.md
          overwrite: true
          retention-days: 30

  # Can write a comment, so it runs none of the pull request's code.
  comment:
    needs: plan
    if: ${{ !cancelled() && github.event.pull_request.head.repo.full_name == github.repository }}
    runs-on: ubuntu-latest
    timeout-minutes: 5
    permissions:
      pull-requests: write
    steps:
      - uses: actions/download-artifact@v4
        continue-on-error: true
        with:
          name: plan
      - name: Post the plan
        run: |
          [ -f plan.report.md ] || echo "## Zuora plan failed" > plan.report.md
          printf '\n<sub>For commit %s. [Log and plan file](%s)</sub>\n' "$COMMIT" "$RUN" >> plan.report.md
          gh pr comment "$PULL_REQUEST" --body-file plan.report.md
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
          PULL_REQUEST: ${{ github.event.pull_request.number }}
          COMMIT: ${{ github.event.pull_request.head.sha }}
          RUN: ${{ github.server_url }}/${{ github.repository }}/actions/runs/${{ github.run_id }}
