name: Apply

on:
  push:
    branches: [main]

permissions: {}

# One at a time, and never cut short.
concurrency:
  group: apply-prod
  cancel-in-progress: false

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
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: ./.github/actions/setup
      - name: Fetch the plan that was reviewed
        run: |
          fail() { echo "::error::$1"; exit 1; }

          pull=$(gh api "repos/$GH_REPO/commits/$GITHUB_SHA/pulls" |
            jq -c --arg sha "$GITHUB_SHA" 'map(select(.merge_commit_sha == $sha)) | first // empty')
          [ -n "$pull" ] || fail "This commit did not come from a pull request, so it has no reviewed plan."
          number=$(jq -r .number <<< "$pull")
          head=$(jq -r .head.sha <<< "$pull")

          run=$(gh run list --workflow plan.yml --event pull_request --commit "$head" --limit 1 --json databaseId,conclusion |
            jq -r 'first | select(.conclusion == "success") | .databaseId')
          [ -n "$run" ] || fail "The last commit of pull request $number has no successful plan."

          # Running the plan again replaces it, and GitHub keeps the approval of the old one.
          planned=$(gh api "repos/$GH_REPO/actions/runs/$run/artifacts?name=plan" |
            jq -r '[.artifacts[].created_at] | max // empty')
          [ -n "$planned" ] || fail "The plan of pull request $number has expired. Open a new pull request."
          approvals=$(gh api --paginate "repos/$GH_REPO/pulls/$number/reviews" |
            jq -s --arg planned "$planned" 'add | map(select(.state == "APPROVED" and .submitted_at > $planned)) | length')
          [ "$approvals" -gt 0 ] || fail "Nobody approved pull request $number after its last plan. Open a new one."

          gh run download "$run" --name plan --dir "$RUNNER_TEMP/reviewed"
        shell: bash
        env:
          GH_TOKEN: ${{ github.token }}
          GH_REPO: ${{ github.repository }}
      - name: Apply
        run: npx --no -- zuora-schedules apply "$RUNNER_TEMP/reviewed/plan.json" --stack prod --markdown apply.report.md
        env:
          PULUMI_ACCESS_TOKEN: ${{ secrets.PULUMI_ACCESS_TOKEN }}
          ZUORA_CLIENT_ID: ${{ secrets.ZUORA_CLIENT_ID }}
          ZUORA_CLIENT_SECRET: ${{ secrets.ZUORA_CLIENT_SECRET }}
      - name: Show the result
        if: ${{ !cancelled() && hashFiles('apply.report.md') != '' }}
        run: cat apply.report.md >> "$GITHUB_STEP_SUMMARY"
