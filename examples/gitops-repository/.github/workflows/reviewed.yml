# Only starts approval.yml. A workflow that a review starts directly is the pull request's own copy.
name: Reviewed

on:
  pull_request_review:
    types: [submitted, dismissed]

permissions: {}

jobs:
  reviewed:
    runs-on: ubuntu-latest
    timeout-minutes: 5
    steps:
      - run: echo "The Approval workflow comes next."
